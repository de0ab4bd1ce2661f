import js from "@eslint/js";
import typescript from "typescript-eslint";

/** A folder may import only from those before it. */
const LAYERS = [
  "base",
  "host",
  "diagnostics",
  "trust",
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

/** The same holds between the folders of these layers. */
const STAGES = {
  template: ["values", "filters", "escape", "syntax", "evaluate", "tags", "render"],
  tree: ["disk", "find", "write", "render", "ownership"],
};

const forbid = (folder, names) => ({
  files: [`src/${folder}/**`],
  rules: {
    "no-restricted-imports": [
      "error",
      { patterns: [{ regex: `\\.\\./(${names.join("|")})/`, message: "Imports point one way." }] },
    ],
  },
});

const layering = LAYERS.slice(0, -1).flatMap((layer, index) => {
  const above = LAYERS.slice(index + 1);
  const stages = (STAGES[layer] ?? []).map((folder, stage, all) =>
    forbid(`${layer}/${folder}`, [...above, ...all.slice(stage + 1)]),
  );
  return [forbid(layer, above), ...stages];
});

export default typescript.config(
  { ignores: ["build", "dist", "lib", "**/node_modules"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: {
      globals: { Buffer: "readonly", console: "readonly", process: "readonly", URL: "readonly" },
    },
    rules: { eqeqeq: "error", "no-control-regex": "off" },
  },
  {
    files: ["src/**"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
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
