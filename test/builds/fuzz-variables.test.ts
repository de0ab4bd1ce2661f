import { test } from "vitest";
import { NOISE, runBoth, SEEDS, words } from "../support/fuzz.js";
import { random } from "../support/random.js";
import { sandbox } from "../support/run.js";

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

test.for(SEEDS)("env files and --vars files, seed %i", (seed) => {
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
});
