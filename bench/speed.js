import { resolve } from "node:path";
import {
  bigTemplate,
  commentedYaml,
  file,
  jsonKeys,
  OWNER,
  repeat,
  T,
  templates,
  TWO_YAML_KEYS,
  volume,
} from "./inputs.js";
import { time } from "./measure.js";
import { figure, ms, row, table } from "./table.js";

const PKG = resolve("dist/tmplexec-node");
const YQ = resolve("build/yq/bin/yq");
const AREAS = ["DB", "CACHE", "HTTP", "LOG", "MAIL"];
const nameOf = (i) => `APP_${AREAS[i % AREAS.length]}_SETTING_${i}`;
const settings = (name, placeholder) =>
  file(
    name,
    repeat(
      500,
      (i) => `# What setting ${i} is for.\nsetting_${i} = ${placeholder(nameOf(i), i)}\n`,
    ),
  );
const variables = Object.fromEntries(
  Array.from({ length: 250 }, (_, i) => [nameOf(2 * i), `value-${i}`]),
);

const defaults = settings("defaults", (name, i) => `\${${name}:-default-${i}}`);
// envsubst has no defaults, so it gets the same file without them.
const plain = settings("plain", (name) => `\${${name}}`);
const logic = settings("logic", (name, i) =>
  i % 5 ? `\${${name}:-default-${i} | json}` : `\${@if ${name}}on\${@else}off\${@end}`,
);
const loop = file(
  "loop.sh",
  'mkdir out; find "$1" -name "*.tmpl" | while read -r f; do n=${f##*/}; envsubst <"$f" >"out/${n%.tmpl}"; done; exec /bin/true',
);
const [big, keys, data] = [bigTemplate(), file("keys.json", jsonKeys(10_000)), volume(100_000)];
const lines = (isChanged) =>
  repeat(200_000, (i) => `setting_${i} = ${isChanged && i % 10 === 0 ? "new" : "old"}\n`);
const [oldLines, newLines] = [file("lines", lines(false)), file("lines.tmpl", lines(true))];

const OPTIONS = [
  "strict",
  "secret-files",
  `env-file ${file("shop.env", "NAME=shop\n")}`,
  "set LEVEL=info",
  "export URL=http://${HOST}:${PORT}/${NAME}",
];
const script = file("entrypoint", `${OPTIONS.join("\n")}\nrender t5:out\n`);
const asArguments = OPTIONS.map((line) => `--${line}`).join(" ");

const ENV_TRUE = ["`env true`", "env true"];
const onSettings = ["`sh -c` with envsubst", `sh -c 'envsubst <${plain} >out; exec /bin/true'`];
const onBig = ["envsubst", `sh -c 'envsubst <${big} >out'`];

const WORKS = [
  {
    work: "500 different settings, then exec `true`",
    args: `${defaults}:out -- true`,
    rivals: [onSettings, ENV_TRUE],
    runs: 200,
    variables,
  },
  {
    work: "the same, each with a filter or an `@if`",
    args: `${logic}:out -- true`,
    rivals: [ENV_TRUE],
    runs: 100,
    variables,
  },
  {
    work: "five 2 KB templates, then exec `true`",
    args: `${templates(5)}:out -- true`,
    rivals: [ENV_TRUE, ["an envsubst loop", `sh ${loop} t5`]],
    runs: 200,
  },
  {
    work: "five templates by a glob",
    args: "'t5/*.tmpl:out' -- true",
    rivals: [["by their folder", `${T} t5:out -- true`]],
    runs: 50,
  },
  {
    work: "five templates and five options by `--script`",
    args: `--script ${script} true`,
    rivals: [["on the command line", `${T} ${asArguments} t5:out -- true`]],
    runs: 200,
  },
  {
    work: "1,000 such templates",
    args: `${templates(1000)}:out`,
    rivals: [["`cp -r`", "cp -r t1000 out"]],
    runs: 10,
  },
  { work: "one 64 MB template", args: `${big}:out`, rivals: [onBig], runs: 2 },
  { work: "the same from stdin to stdout", args: `- <${big} >out`, rivals: [onBig], runs: 2 },
  {
    work: "`--vars` with 10,000 JSON keys",
    args: `--vars ${keys} ${file("key", "${key_9999}")}:out`,
    rivals: [
      ["`python3` loading it", `/usr/bin/python3 -c 'import json; json.load(open("${keys}"))'`],
    ],
    runs: 10,
  },
  {
    work: "two keys merged into a commented 30 KB YAML file",
    args: `${file("two-keys", TWO_YAML_KEYS)}:out.yaml`,
    rivals: [
      [
        "`yq -i`",
        `${YQ} -i '.service_3.port = env(PORT) | .service_20.image.tag = env(HOST)' out.yaml`,
      ],
    ],
    runs: 20,
    prepare: `cp ${file("values.yaml", commentedYaml(31))} out.yaml`,
  },
  {
    work: "`--diff` of 200,000 lines, a tenth of them changed",
    args: `--diff ${newLines}`,
    rivals: [["`diff -u`", `sh -c '! diff -u ${oldLines} ${newLines}'`]],
    runs: 2,
  },
  {
    work: "`--chown` on 100,000 files that are right",
    args: `--chown ${OWNER}=${data}`,
    rivals: [["`find ! -user`", `find ${data} ! -user ${process.getuid()}`]],
    runs: 3,
  },
];

table("Work", "tmplexec", "Beside", "Ratio", "pkg build");
for (const { work, args, rivals, runs, ...options } of WORKS) {
  const command = (program) =>
    args.includes("<") ? `sh -c '${program} ${args}'` : `${program} ${args}`;
  const [ours, ...theirs] = time([command(T), ...rivals.map(([, line]) => line)], runs, options);
  const [packaged] = time([command(PKG)], Math.ceil(runs / 50), options);
  rivals.forEach(([name], i) => {
    const beside = [`${name} ${ms(theirs[i])}`, figure(ours / theirs[i])];
    if (i === 0) row(work, ms(ours), ...beside, ms(packaged));
    else row("", "", ...beside, "");
  });
}
