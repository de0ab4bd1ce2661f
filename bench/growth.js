import { commentedYaml, file, jsonKeys, repeat, T, templates, TWO_YAML_KEYS } from "./inputs.js";
import { time } from "./measure.js";
import { figure, ms, row, table } from "./table.js";

const lines = (name, count, line) =>
  file(
    `${name}${count}`,
    repeat(count, (i) => `${line(i)}\n`),
  );

/** The output has `count` keys, and the rendering changes the first tenth of them. */
const merge = (format, extension, keys) => ({
  what: `keys of ${format} file to merge into`,
  from: extension === "yaml" ? 500 : 5000,
  args: (n) => {
    file(`shipped/${n}.${extension}`, keys(n, "old"));
    return `${file(`merge${n}`, `\${@merge}\n${keys(n / 10, "new")}`)}:out/${n}.${extension}`;
  },
  prepare: "sh -c 'rm -rf out; cp -r shipped out'",
});

const GROWTHS = [
  { what: "files", from: 1000, args: (n) => `${templates(n)}:out` },
  {
    what: "variables, each used once",
    from: 10_000,
    args: (n) => `-e ${lines("env", n, (i) => `V${i}=x`)} ${lines("v", n, (i) => `\${V${i}}`)}:out`,
  },
  {
    what: "placeholders with a filter",
    from: 10_000,
    args: (n) => `${lines("p", n, (i) => `\${U${i}:-${i} | json}`)}:out`,
  },
  {
    what: "errors",
    from: 10_000,
    args: (n) => `${lines("e", n, (i) => `\${U${i}}`)}:out`,
    status: 1,
  },
  {
    what: "bytes in one line of minified script",
    from: 1_000_000,
    args: (n) => {
      const piece = "f(`${a.b}`,$(c),`${d}`);g('${HOST}');".padEnd(100, "x");
      return `--only HOST ${file(`m${n}`, piece.repeat(n / 100))}:out`;
    },
  },
  {
    what: "JSON keys in `--vars`",
    from: 10_000,
    args: (n) => `--vars ${file(`keys${n}`, jsonKeys(n))} ${file("key", "${key_1}")}:out`,
  },
  merge("an ini", "ini", (n, value) => `[main]\n${repeat(n, (i) => `key_${i} = ${value}\n`)}`),
  merge("a JSON", "json", jsonKeys),
  merge("a YAML", "yaml", (n, value) => repeat(n, (i) => `key_${i}: ${value}\n`)),
  {
    what: "kilobytes of YAML to merge two keys into",
    from: 30,
    args: (n) => {
      file(`shipped/values${n}.yaml`, commentedYaml(n));
      return `${file("two-keys", TWO_YAML_KEYS)}:out/values${n}.yaml`;
    },
    prepare: "sh -c 'rm -rf out; cp -r shipped out'",
  },
];

table("What grows", "From", "Time", "With ten times as many", "Ratio");
for (const { what, from, args, ...options } of GROWTHS) {
  const commands = [from, from * 10].map((n) => `${T} ${args(n)}`);
  const [small, large] = time(commands, 1, options);
  row(what, from.toLocaleString("en"), ms(small), ms(large), figure(large / small));
}
