import { expect, test } from "vitest";
import { ENV, NOISE, runBoth, SEEDS, words } from "../support/fuzz.js";
import { awkwardValues, random } from "../support/random.js";
import { sandbox, succeeded } from "../support/run.js";

const NAMES = words(
  "export set unset run setup main render chown wait user-if-root optional-env-file strict bare " +
    "suffix mode --export --out= if mkdir A=1 #",
);
const PARTS = [
  ...words(
    "A B= a.tmpl true = ' ' \" \" # \\ ${A} ${U} ${U:-x} ${ } $ $$ $A ` : ${@args} ${S} ${I}",
  ),
  " #",
  "\\\n",
  " ",
  " ",
];
const OPENERS = ["${@if A}", "${@if U}", '${@if exists "a.tmpl"}', "${@for I in L}", "${@if S}"];
const LONE_TAGS = ["${@set S = ${A}}", "${@# a note}", '${@error "no"}', "${@else}", "${@end}"];
const GOOD_LINES = ["export X=${A}", "run true ${I:-}", "unset A", "quiet", "main true ${S:-}"];

test.for(SEEDS)(
  "any script is read alike by both builds, with a place for each error, seed %i",
  (seed) => {
    const { below, pick, list, text } = random(seed);
    const line = (depth) => {
      const kind = below(10);
      if (kind < 2 && depth < 3) return [pick(OPENERS), ...lines(depth + 1), "${@end}"].join("\n");
      if (kind === 2) return pick(LONE_TAGS);
      if (kind === 3) return `${pick(NAMES)} ${text(PARTS, 5)}`;
      return kind === 4 && below(3) === 0 ? text([...PARTS, ...NOISE], 5) : pick(GOOD_LINES);
    };
    const lines = (depth) => list(1 + below(3), () => line(depth));
    const box = sandbox({ "a.tmpl": "${A}" });
    const statuses = new Set();
    for (let round = 0; round < 100; round++) {
      const script = lines(0).join(pick(["\n", "\r\n"]));
      box.write("s", Buffer.from(script, "latin1"));
      const job = below(4) ? "--check" : "--list-vars";
      const { status, stderr } = runBoth(box, [job, "--script", "s", "true"], [0, 1, 2]);
      statuses.add(status);
      for (const error of stderr.split("\n").filter((shown) => shown.includes(" error: ")))
        expect(error, JSON.stringify(script)).toMatch(/^s:\d+:\d+: |^s: error: the file holds NUL/);
    }
    expect([...statuses].sort()).toEqual([0, 1, 2]);
  },
);

test.for(SEEDS)(
  "a script gives the run that its options give on the command line, seed %i",
  (seed) => {
    const { below, pick, list } = random(seed);
    const value = () => pick(["${A}", "${U:-a b}", "x", "${B|url}", "a#b", "é", "${N}${X:-}"]);
    const step = () => `printf "<%s>" ${value()} "${value()}" '\${A} #'`;
    // In the order of a run. Those that may stand anywhere are at both ends.
    const anywhere = () =>
      pick([
        ["export", `${pick(["X", "Y"])}=${value()} ${value()}`],
        ["set", `${pick(["A", "Z"])}=1 # 2`],
        ["env-file", pick(["e", "${U:-e}"])],
        ["unset", pick(["A", "X,Z", "APP_*"])],
        ["mode", "640"],
        ["umask", "027"],
        ["out", pick(["o", "o${N}"])],
        ["bare"],
        ["override"],
      ]);
    const some = (most, make) => list(below(most + 1), make);
    const asLine = ([name, given]) => {
      const isCommand = ["setup", "run", "main"].includes(name);
      const quoted = !isCommand && (given?.includes(" #") || below(2)) ? `"${given}"` : given;
      const text = `${pick(["", "--", "  "])}${name} ${given === undefined ? "" : quoted}`;
      const line = text.replace(" ", pick([" ", " \\\n  "])) + pick(["", " # a note"]);
      return below(4) ? line : `\${@if not U}\n${line}\n\${@else}\n${line}\n\${@end}`;
    };
    const state =
      "env | sort | grep -v ^PWD; umask; grep -r . . --exclude=s | sort; stat -c %a */*";
    let successes = 0;
    for (let round = 0; round < 60; round++) {
      const options = [
        ...some(3, anywhere),
        ...some(2, () => ["setup", step()]),
        ...some(1, () => ["render", pick(["in", "in:d${N}"])]),
        ...some(2, () => ["run", step()]),
        ...some(3, anywhere),
      ];
      const script = options.map(asLine).join("\n");
      const args = options.flatMap(([name, ...rest]) =>
        name === "render" ? rest : [`--${name}`, ...rest],
      );
      const [byScript, byOptions] = [
        ["--script", "s"],
        [...args, "--"],
      ].map((words) => {
        const box = sandbox({ s: script, e: "A=file\nZ=z", "in/a.tmpl": "${A} ${X:-} $N\n" });
        const { status, stdout } = box.run(["-q", ...words, "sh", "-c", state], ENV);
        return { status, stdout };
      });
      expect(byScript, script).toEqual(byOptions);
      if (byScript.status === 0) successes++;
    }
    expect(successes).toBeGreaterThan(50);
  },
);

test.for(SEEDS)("no value adds a line, an option or an argument, seed %i", (seed) => {
  const script = [
    "${@set S = ${V}}",
    "export X=${V} # a note",
    '${@for I in "${V|base64}"}',
    "setup printf '<%s>' ${I|base64d}",
    "${@end}",
    "${@if V != never}",
    "run printf '<%s>' ${V} \"${S}\" \\",
    "  ${X}",
    "${@end}",
    "main printf '<%s>' ${V} ${@args} z",
  ].join("\n");
  const box = sandbox({ s: script });
  const attempts = ["\nrun echo added", "\n${@end}\nrun echo added", "a \\", " --help", "${@args}"];
  for (const value of [...attempts, ...awkwardValues(seed, 40)]) {
    const shown = `<${value}>`.repeat(value === "" ? 4 : 5);
    expect(succeeded(box.run(["--script", "s", "-v"], { V: value }))).toBe(`${shown}<-v><z>`);
  }
});
