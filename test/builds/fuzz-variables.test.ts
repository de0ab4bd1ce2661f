import { expect, test } from "vitest";
import { ENV_PARTS, NOISE, runBoth, SECRET, SEEDS, words } from "../support/fuzz.js";
import { damaged, jsonTokens, parseWellFormed, spaced } from "../support/json.js";
import { random } from "../support/random.js";
import { sandbox } from "../support/run.js";

const VARS_PARTS = [
  ...words("a b [ ] { } , \" ' &x *x <<: | ? !!str --- // /* */ 1"),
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

test.for(SEEDS)("--vars gives a list as JSON.parse reads it, seed %i", (seed) => {
  const dice = random(seed);
  const lists = dice.list(200, () => ["[", "{", "}", ",", ...jsonTokens(dice), "]"]);
  const members = lists.map((tokens, i) => `"l${i}": ${spaced(dice, tokens, true)}`);
  const box = sandbox({
    f: `{${members.join(",\n")}}`,
    "t.tmpl": `[${lists.map((_, i) => `\${l${i}}`).join()}]`,
  });
  const { stdout } = runBoth(box, ["--vars", "f", "t.tmpl:-"]);
  expect(JSON.parse(Buffer.from(stdout, "latin1").toString())).toEqual(
    lists.map((tokens) => parseWellFormed(tokens.join(""))),
  );
});

test.for(SEEDS)("damaged JSON as --vars, seed %i", (seed) => {
  const dice = random(seed);
  const names = dice.list(60, (i) => `f${i}`);
  const document = () => `{"k": [${spaced(dice, jsonTokens(dice), true)}, "${SECRET}"]}`;
  const box = sandbox(Object.fromEntries(names.map((name) => [name, damaged(dice, document())])));
  const args = names.flatMap((name) => ["--vars", name]);
  expect(runBoth(box, [...args, "--", "true"]).stderr).toContain("not valid JSON");
});
