import js from "@eslint/js";
import typescript from "typescript-eslint";

/** A folder may import only from those before it. */
const LAYERS = [
  "base",
  "host",
  "diagnostics",
  "formats",
  "template",
  "merge",
  "variables",
  "tree",
  "wait",
  "launch",
  "watch",
  "cli",
  "library",
  "bin",
];

const layering = LAYERS.slice(0, -1).map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `\\.\\./(${LAYERS.slice(index + 1).join("|")})/`,
            message: "Imports point down the layers only.",
          },
        ],
      },
    ],
  },
}));

export default typescript.config(
  { ignores: ["build", "dist", "lib", "**/node_modules"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { Buffer: "readonly", console: "readonly", process: "readonly" } },
    rules: { eqeqeq: "error", "no-control-regex": "off" },
  },
  {
    files: ["src/**"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: "Literal[regex]",
          message: "A regular expression starts the native build's JavaScript engine.",
        },
      ],
    },
  },
  layering,
);
