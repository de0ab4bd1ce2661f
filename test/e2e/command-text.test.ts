/** How a CMD becomes commands and arguments. */
import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { asVariables, awkwardValues, random } from "../support/random.js";
import { refused, sandbox, succeeded } from "../support/run.js";

/** `./show` prints its arguments, with separators that no value holds. */
function showing() {
  const box = sandbox({ show: "#!/bin/sh\nfor a; do printf '%s\\2' \"$a\"; done; printf '\\3'\n" });
  chmodSync(`${box.dir}/show`, 0o755);
  const calls = (args, env) =>
    succeeded(box.run(args, env))
      .split("\x03")
      .slice(0, -1)
      .map((call) => call.split("\x02").slice(0, -1));
  return { ...box, calls };
}

const ENV = { E: "", V: `a "b" 'c'; d`, OPTS: `-x "y z" '\${V}'` };

test.for([
  ["./show a  b\tc", [["a", "b", "c"]]],
  [`./show "a b" 'c d' e"f g"h "" ''`, [["a b", "c d", "ef gh", "", ""]]],
  [`./show '\${V}' "\${E}x" '|' ">"`, [["${V}", "x", "|", ">"]]],
  ["./show ${V} ${E} ${U:-a b}", [[ENV.V, "", "a b"]]],
  ["./show a\n\n./show b\r\n", [["a"], ["b"]]],
  ["./show ${@if E}a${@end} ${@if V}b c${@end}", [["b", "c"]]],
  ["${@for I in 1..2}./show ${I}\n${@end}", [["1"], ["2"]]],
  ["${@if E}./show${@end}", []],
  ["./show ${OPTS|words} ${E|words} z", [["-x", "y z", "${V}", "z"]]],
])("%j runs %j", ([text, calls]) => {
  expect(showing().calls(["--run", text], ENV)).toEqual(calls);
});

test.for(["a | b", "a >b", "a <b", "a; b", "a && b"])(
  "%j is a usage error that names sh -c",
  (text) => {
    expect(refused(sandbox().run(["--run", text]), 2)).toContain("sh -c");
  },
);

test.for(["*.pid", "${E}/a.?", "a.[0-9]", "a/{b,c}", "~/a", "--id=$(id)", "`id`"])(
  "%s gets a warning that there is no shell, which quotes silence",
  (word) => {
    const box = sandbox();
    expect(box.run(["--run", `echo ${word}`], ENV)).toMatchObject({
      status: 0,
      stdout: `${word.replace("${E}", "")}\n`,
      stderr: expect.stringMatching(/^<--run 1>:1:\d+: warning: there is no shell[^\n]*\n$/),
    });
    succeeded(box.run(["--run", `echo "${word}"`], ENV));
  },
);

test("the script that the warning suggests expands the glob", () => {
  const box = sandbox({ "a.pid": "" });
  succeeded(box.run(["--run", "sh -c 'rm -f *.pid'"]));
  expect(box.list()).toEqual([]);
});

test("what no shell would expand gets no warning", () => {
  const words = "http://h/?a --hosts=* *:80 [::1] [ ] {} ${E}~ a~ ${S} ${@if E}*${@end}";
  succeeded(sandbox().run(["--run", `echo ${words}`], { ...ENV, S: "*" }));
});

test.for([
  ["--run", "true ${PW}"],
  ["--setup", "true ${PW}"],
  ["--main", "true ${PW}"],
  ["--export", "A=${PW}"],
])("--no-empty warns in %s %s, unless a default allows it", ([option, text]) => {
  const run = (...args) =>
    sandbox().run([...args, "--", option === "--main" ? "-x" : "true"], { PW: "" });
  const { status, stderr } = run("--no-empty", option, text);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^.*warning: PW is empty, and --no-empty is on.*write \$\{PW:-\}.*\n$/);
  expect(refused(run("--strict", "--no-empty", option, text))).toContain("PW is empty");
  succeeded(run("--no-empty", option, text.replace("PW", "PW:-")));
  succeeded(run(option, text));
});

test("--no-empty leaves a wait optional", () => {
  succeeded(sandbox().run(["--no-empty", "--wait", "${E}", "--", "true"], ENV));
});

test.for([
  ["echo $A", "write ${A}", "echo ${A}", "1\n"],
  ["echo ${a b}", "write $${ for a literal ${", "echo $${a b}", "${a b}\n"],
])("the hint for %j names no option of templates, and works", ([text, hint, mended, output]) => {
  const box = sandbox();
  expect(box.run(["--run", text], { A: "1" }).stderr.split("; ").at(-1)).toBe(`${hint}\n`);
  expect(succeeded(box.run(["--run", mended], { A: "1" }))).toBe(output);
});

test("a quote that is never closed is a usage error", () => {
  expect(refused(sandbox().run(["--run", 'echo "a']), 2)).toContain("quote");
});

test("words must be a whole argument", () => {
  expect(refused(sandbox().run(["--run", "echo -${OPTS|words}"], ENV))).toContain("whole argument");
});

test("a value in a shell's script gets a warning, unless it has the shell filter", () => {
  const box = sandbox();
  expect(box.run(["--run", 'sh -c "echo ${V}"'], { V: "a" }).stderr).toMatch(/warning: .*shell/);
  expect(succeeded(box.run(["--run", 'sh -c "echo ${V|shell}"'], ENV))).toBe(`${ENV.V}\n`);
});

test.for([1, 2, 3])("no value adds an argument or a command, seed %i", (seed) => {
  const { below, pick, list } = random(seed);
  const values = awkwardValues(seed, 100);
  /** Each gives CMD's text, and the argument that it is to become. */
  const forms = [
    (name, value) => [`\${${name}}`, value],
    (name, value) => [`"a \${${name}} b"`, `a ${value} b`],
    (name, value) => [`'x'\${${name}}--\${${name}}`, `x${value}--${value}`],
    (name, value) => [`\${UNSET:-\${${name}}}`, value],
    (name, value) => [`\${@if not UNSET}\${${name}}\${@end}`, value],
    (name, value) => [`\${@set X = "\${${name}}"}\${X}`, value],
    (name, value) => [`\${@for I in 1..2 join "\${${name}}"}i\${@end}`, `i${value}i`],
  ];
  const commands = list(40, () =>
    list(1 + below(12), () => {
      const index = below(values.length);
      return pick(forms)(`V${index}`, values[index]);
    }),
  );
  const text = commands.map((args) => `./show ${args.map(([written]) => written).join(" ")}`);
  expect(showing().calls(["--run", text.join("\n")], asVariables(values))).toEqual(
    commands.map((args) => args.map(([, argument]) => argument)),
  );
});
