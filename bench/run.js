// Prints the tables of docs/performance.md. `make bench` builds what it needs and runs it.
import { statSync } from "node:fs";
import { cpus } from "node:os";
import { resolve } from "node:path";
import { peakMegabytes, time, write } from "./measure.js";

const T = resolve("dist/tmplexec");
const PKG = resolve("dist/tmplexec-node");
const PIECE =
  `server_name \${HOST};\nlisten \${PORT};\n${"location / { proxy_pass http://backend; }\n".repeat(8)}`.padEnd(
    399,
    "#",
  ) + "\n";

const repeat = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");
const figure = (value) => (value < 10 ? value.toFixed(2) : value.toFixed(0));
const ms = (value) => `${figure(value)} ms`;
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
function table(...titles) {
  console.log();
  row(...titles);
  row(...titles.map(() => "---"));
}
function tree(name, count) {
  for (let i = 0; i < count; i++)
    write(`${name}/${Math.floor(i / 1000) || "."}/${i}.conf.tmpl`, PIECE.repeat(5));
}

console.log(
  `${cpus().length} cores of ${cpus()[0].model}. The executable is ${statSync(T).size.toLocaleString("en")} bytes.`,
);
for (const count of [5, 1000, 10_000, 50_000]) tree(`t${count}`, count);
for (let i = 0; i < 2000; i++) write(`spread/${i}/a.conf.tmpl`, PIECE.repeat(5));
write("big.tmpl", PIECE.repeat(160_000));
write(
  "loop.sh",
  'mkdir out; find "$1" -name "*.tmpl" | while read -r f; do n=${f##*/}; envsubst <"$f" >"out/${n%.tmpl}"; done; exec /bin/true',
);

table("Work", "tmplexec", "Beside", "Ratio", "find + envsubst", "pkg build");
for (const [work, args, name, beside, loop, runs] of [
  ["five 2 KB templates, then exec `true`", "t5:out -- true", "`env true`", "env true", "t5", 200],
  ["1,000 such templates", "t1000:out", "`cp -r`", "cp -r t1000 out", "t1000", 10],
  [
    "one 64 MB template",
    "big.tmpl:out",
    "GNU envsubst",
    "sh -c 'envsubst <big.tmpl >out'",
    "big.tmpl",
    2,
  ],
  [
    "the same from stdin to stdout",
    "- <big.tmpl >out",
    "GNU envsubst",
    "sh -c 'envsubst <big.tmpl >out'",
    "big.tmpl",
    2,
  ],
]) {
  const command = (program) =>
    args.includes("<") ? `sh -c '${program} ${args}'` : `${program} ${args}`;
  const [ours, theirs] = time([command(T), beside], runs);
  const others = time([`sh loop.sh ${loop}`, command(PKG)], Math.ceil(runs / 20));
  row(work, ms(ours), `${name} ${ms(theirs)}`, figure(ours / theirs), ...others.map(ms));
}

table("Work", "Peak memory");
for (const [work, args] of [
  ["five templates", "t5:out"],
  ["one 64 MB template", "big.tmpl:out"],
  ["10,000 templates", "t10000:out"],
  ["50,000 templates", "t50000:out"],
  ["2,000 templates, each in a directory of its own", "spread:out"],
  ["the 64 MB template from stdin to stdout", "- <big.tmpl >out"],
  ["five templates by a glob, with `--vars`", "'t5/*.tmpl:out' --vars /dev/null"],
]) {
  row(work, `${peakMegabytes(`${T} ${args}`).toFixed(1)} MB`);
}

write("app.env", "A=1\nB=${A}\n");
write("vars.yaml", "a: 1\n");
write("secrets/PW", "x\n");
const FEATURES = [
  "-e app.env",
  "--secrets-dir secrets",
  `--user ${process.getuid()}`,
  "--auto-escape",
  "-q --wait file://t5",
  "--env-format dotenv -e app.env",
  "--vars vars.yaml",
  "--exclude none",
];
const [plain, ...withFeature] = time(
  ["", ...FEATURES].map((feature) => `${T} t5:out ${feature} -- true`),
  30,
);
table("Option", "Added to the five templates");
FEATURES.forEach((feature, i) => row(`\`${feature}\``, ms(Math.max(0, withFeature[i] - plain))));

table("What grows", "From", "Time", "With ten times as many", "Ratio");
for (const [what, count, prepare, status] of [
  ["files", 1000, (n) => `t${n}:out`],
  [
    "variables, each used once",
    10_000,
    (n) => {
      write(
        `v${n}.env`,
        repeat(n, (i) => `V${i}=x\n`),
      );
      write(
        `v${n}`,
        repeat(n, (i) => `\${V${i}}\n`),
      );
      return `-e v${n}.env v${n}:out`;
    },
  ],
  [
    "placeholders, no two alike",
    10_000,
    (n) => {
      write(
        `p${n}`,
        repeat(n, (i) => `\${HOST:-${i}}\n`),
      );
      return `p${n}:out`;
    },
  ],
  [
    "errors",
    10_000,
    (n) => {
      write(
        `e${n}`,
        repeat(n, (i) => `\${U${i}}\n`),
      );
      return `e${n}:out`;
    },
    1,
  ],
  [
    "bytes in one line of minified script",
    1_000_000,
    (n) => {
      write(`m${n}`, "f(`${a.b}`,$(c),`${d}`);g('${HOST}');".padEnd(100, "x").repeat(n / 100));
      return `--only HOST m${n}:out`;
    },
  ],
]) {
  const [small, large] = time(
    [count, count * 10].map((n) => `${T} ${prepare(n)}`),
    1,
    status,
  );
  row(what, count.toLocaleString("en"), ms(small), ms(large), figure(large / small));
}
