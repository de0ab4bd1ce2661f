import { expect, test } from "vitest";
import { commandsOfScript } from "../../../src/formats/shell.js";
import { random } from "../../support/random.js";
import { sandbox, succeeded } from "../../support/run.js";

test("finds the programs that bash runs in random scripts", () => {
  const { below, list, pick } = random(1);
  let count = 0;
  const value = (depth) =>
    pick([
      () => pick(["p0", "'p0; p0'", '"it\'s | p0"', "p0\\;p0", "${U:-a p0}", "a#b", "$((1 + 2))"]),
      () => pick(['"\\" p0"', "'\\'", "a\\\np0", "'$(p0)'", '"\\$(p0)"']),
      () => (depth > 1 ? "x" : `$( ${script(depth + 1)})`),
      () => (depth > 1 ? "x" : `"a $( ${script(depth + 1)}) p0"`),
      () => `\`p${++count} p0\``,
    ])();
  const redirection = () => pick([">p0", "2>&1", "2> p0", "&>>p0", "</dev/null", "<<<p0", ">|p0"]);
  const simple = (depth) => {
    const before = list(below(3), () => (below(2) ? `A=${value(depth)}` : redirection()));
    const after = list(below(3), () => (below(3) ? value(depth) : redirection()));
    return [...before, pick(["p%", '"p%"', "'p'%", "\\p%"]).replace("%", ++count), ...after].join(
      " ",
    );
  };
  const command = (depth) =>
    pick([
      ...Array(3).fill(() => simple(depth)),
      () => `( ${simple(depth)} )`,
      () => `{ ${simple(depth)} # it's; p0\n}`,
      () => `if ${simple(depth)}; then ${simple(depth)}; fi`,
      () => `{ p${++count} <<'E'\np0 "\nE\n}`,
    ])();
  const script = (depth) =>
    list(1 + below(2), () => command(depth)).join(pick([";", " && ", "|", "\n"]));

  const scripts = list(60, () => script(0));
  const box = sandbox(Object.fromEntries(scripts.map((text, i) => [`s${i}`, text])));
  const logger = 'command_not_found_handle() { echo -n "$1 " >&7; }';
  const runs = succeeded(box.sh(`${logger}; for i in {0..59}; do . ./s$i 7>&1; echo; done`));
  for (const [i, ran] of runs.split("\n").slice(0, -1).entries()) {
    const found = commandsOfScript(scripts[i]).map(([program]) => program);
    // The inside of $((...)) is taken for a command, which has no program's name.
    expect(found.filter((name) => name !== "1").sort(), scripts[i]).toEqual(
      ran.trim().split(" ").sort(),
    );
  }
  expect(runs.split("\n")).toHaveLength(61);
});
