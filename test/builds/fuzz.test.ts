/** Random input for our own parsers: no crash, no hang, no value in a message, and both builds agree. */
import { expect, test } from "vitest";
import { REFUSALS, RENDERS } from "../support/cases.js";
import { random } from "../support/random.js";
import { COMMANDS, sandbox } from "../support/run.js";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const SEEDS = Array.from(
  { length: Number(process.env.FUZZ_ROUNDS ?? 1) },
  (_, round) => SEED + round,
);
const SECRET = "s3cret";
const ENV = {
  A: `a${SECRET}`,
  B: `'${SECRET}": #é\n`,
  E: "",
  L: `${SECRET},b`,
  N: "2",
  REF: SECRET,
  P: `/${SECRET}/x.gz`,
  APP_X: SECRET,
};

const words = (text) => text.split(" ");
const NOISE = [" ", " ", "\n", "\r\n", "\t", "\0", "\xff", "\xc3\xa9", "\xe2\x80", "\xef\xbb\xbf"];
const TEMPLATE_PARTS = [
  ...words(
    "${ ${ ${A ${B ${U ${E ${A} ${B} ${N} ${E} } } } $ $$ $A { {{ }} % \\ \\\\ : :- := :+ :? - # ## %% / // /# ^ ,, ! | * ? [ ] [[:alpha:]] 1 -1 A L REF",
  ),
  ...words(
    "\" ' ${@if ${@elif ${@else} ${@end} ${@for ${@include in not == join split APP_* , |json |yaml |int |indent:2 |base64d |oneof:a |xml |upper",
  ),
  ...words('k: - > <a> </a> <!-- --> <![CDATA[ ]]> // /* "*v":'),
  " | ",
  "${@for I in L}",
  "${@if E}",
  '${@include "part"}',
  ...NOISE,
];
const ENV_PARTS = [
  ...words("A B K1 K2 = = = : export ' ' \" \" \\ \\0 101 \\n $ $$ ${ } :- + # x ${A} $U"),
  "\nK3=",
  '\nK4="',
  " #",
  ...NOISE,
];
const VARS_PARTS = [
  ...words("a b [ ] { } , \" ' &x *x <<: | ? !!str ---"),
  "a: ",
  "\nb: ",
  "\n  c: ",
  "\n- ",
  ...NOISE,
];
const URL_PARTS = words(
  "tcp:// http:// unix:// file:// [ ] : @ / ? # % %4 1 99999 h ${A} ${B} ${U} ${ \\ é",
);
const SYNTAXES = [
  "",
  "",
  "--bare",
  "--escape backslash",
  "--undefined keep",
  "--undefined empty --no-empty",
  "--only A,E",
  "--auto-escape",
  "--auto-escape --undefined keep",
  "--self-vars * --undefined keep",
  "--left-delim {{ --right-delim }}",
  "--left-delim { --right-delim } --escape backslash --bare",
  "--left-delim % --right-delim %",
];

function runBoth(box, args) {
  const [native, node] = [COMMANDS.native, COMMANDS.node].map((command) => {
    const { status, bytes, stderr } = box.exec([...command, ...args], ENV);
    return { status, stdout: bytes.toString("latin1"), stderr };
  });
  expect(native, args.join(" ")).toEqual(node);
  expect([0, 1], native.stderr).toContain(native.status);
  expect(native.stderr).not.toMatch(new RegExp(`${SECRET}|a bug in tmplexec`));
  return native;
}

test.for(SEEDS)("templates, seed %i", (seed) => {
  const { below, pick, list, text } = random(seed);
  const mutant = () => {
    const template = Buffer.from(pick([...RENDERS, ...REFUSALS])[0]).toString("latin1");
    const at = below(template.length);
    return template.slice(0, at) + text(TEMPLATE_PARTS, 2) + template.slice(at + below(3));
  };
  for (const syntax of SYNTAXES) {
    const options = syntax === "" ? [] : words(syntax);
    const names = list(80, (i) => `${i}.${pick(["json", "yaml", "yaml", "xml"])}.tmpl`);
    const box = sandbox({ part: "${N|raw}" });
    for (const name of names)
      box.write(name, Buffer.from(below(4) ? text(TEMPLATE_PARTS, 12) : mutant(), "latin1"));
    let valid = names;
    for (let status = 1; status !== 0 && valid.length > 0;) {
      const report = runBoth(box, [...options, "--check", "--json", ...valid]);
      expect(report.stdout).not.toContain(SECRET);
      const wrong = JSON.parse(report.stdout)
        .filter(({ severity }) => severity === "error")
        .map(({ file }) => file);
      expect(report.status === 0 || valid.some((name) => wrong.includes(name))).toBe(true);
      valid = valid.filter((name) => !wrong.includes(name));
      status = report.status;
    }
    const rendered = runBoth(box, [...options, "-o", "-", ...valid]);
    expect(rendered.status).toBe(0);
    expect(runBoth(box, [...options, "--list-vars", ...valid]).stdout).not.toContain(SECRET);
    // --self-vars turns the memo off, so this sets it against the parser.
    expect(runBoth(box, ["--self-vars", "no such mark", ...options, "-o", "-", ...valid])).toEqual(
      rendered,
    );
  }
});

test.for(SEEDS)("env files, --vars files and URLs, seed %i", (seed) => {
  const { list, text } = random(seed);
  const readers = [
    [["--env-format", "compose"], "-e", ENV_PARTS],
    [["--env-format", "compose", "--undefined", "empty"], "-e", ENV_PARTS],
    [["--env-format", "raw"], "-e", ENV_PARTS],
    [["--env-format", "dotenv"], "-e", ENV_PARTS],
    [[], "--vars", VARS_PARTS],
  ];
  for (const [options, option, parts] of readers) {
    const box = sandbox({ "all.tmpl": "${@for K, V in *}${K}=${V};${@end}" });
    const names = list(40, (i) => `f${i}`);
    for (const name of names)
      box.write(name, Buffer.from((option === "-e" ? "K0=" : "k: ") + text(parts, 10), "latin1"));
    const run = (files) =>
      runBoth(box, [...options, ...files.flatMap((name) => [option, name]), "all.tmpl:-"]);
    const { stderr } = run(names);
    run(names.filter((name) => !stderr.includes(`${name}:`)));
  }
  runBoth(sandbox(), [
    "--check",
    ...list(60, () => ["--wait", `${text(URL_PARTS.slice(0, 4), 1)}${text(URL_PARTS, 5)}1`]).flat(),
  ]);
});
