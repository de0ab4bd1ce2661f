import { expect, test } from "vitest";
import { random } from "../support/random.js";
import { BUILD, COMMANDS, ROOT, sandbox, succeeded } from "../support/run.js";

const env = { A: "1", AB: "$A ${A}", _: "u", E: "" };
const { text, list } = random(7);
const input = Buffer.from(
  list(30000, () => text([..."$$${{}}AABUE_1:- \n\0\xff\\"], 12)).join("") + "${A",
  "latin1",
);

test.for([
  [[]],
  [["$A"]],
  [["${AB},$U ${E"]],
  [["no names"]],
  [[""]],
  [["-v", "$B ${A} $B $$1 ${U:-$E}"]],
  [["$A", "--var"]],
  [["--", "-v$A"]],
  [["-"]],
  [["-v"]],
  [["$A", "$B"]],
  [["--v", "$A"]],
  [["-x"]],
  [["--variables=1", "$A"]],
])("agrees with GNU envsubst on %j", ([args]) => {
  const box = sandbox();
  const ours = box.run(["--envsubst", ...args], env, input);
  const theirs = box.exec(["envsubst", ...args], env, input);
  expect(ours.status).toBe(theirs.status);
  expect(ours.bytes.equals(theirs.bytes)).toBe(true);
  expect(ours.stderr === "").toBe(theirs.stderr === "");
});

test("answers to the name envsubst", () => {
  const program = BUILD === "node" ? `${ROOT}/lib/cli.js` : COMMANDS[BUILD].at(-1);
  const runner = COMMANDS[BUILD].slice(0, -1).join(" ");
  const script = `ln -s ${program} envsubst; echo '$A' | ${runner} ./envsubst; ${runner} ./envsubst -V`;
  expect(succeeded(sandbox().sh(script, env))).toMatch(/^1\nenvsubst \(tmplexec\) \d/);
});
