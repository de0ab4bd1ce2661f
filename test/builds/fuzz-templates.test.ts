import { expect, test } from "vitest";
import { REFUSALS, RENDERS } from "../support/cases.js";
import { runBoth, SECRET, SEEDS, words } from "../support/fuzz.js";
import { random } from "../support/random.js";
import { sandbox } from "../support/run.js";
import { randomExpression, FIRST_PARTS, LATER_PARTS } from "../support/template-parts.js";

const TEMPLATE_PARTS = [...FIRST_PARTS, ...LATER_PARTS, '${@include "part"}'];
const SYNTAXES = [
  "",
  "",
  "--bare",
  "--escape backslash",
  "--undefined keep",
  "--undefined ignore",
  "--undefined ignore --bare",
  "--left-delim __ --right-delim __",
  "--undefined empty --no-empty",
  "--only A,E",
  "--auto-escape",
  "--auto-escape --undefined keep",
  "--self-vars * --undefined keep",
  "--left-delim {{ --right-delim }}",
  "--left-delim { --right-delim } --escape backslash --bare",
  "--left-delim % --right-delim %",
];

test.for(SEEDS)("templates, seed %i", (seed) => {
  const generator = random(seed);
  const { below, pick, list, text } = generator;
  const tag = () => {
    const expression = randomExpression(generator);
    return pick([
      `\${@if ${expression}}y\${@else}n\${@end}`,
      `\${U:-\${@calc ${expression}}}`,
      `\${@for I in 0..${expression}}\${I}\${@end}`,
    ]);
  };
  const template = () => (below(2) ? text(TEMPLATE_PARTS, 12) : below(2) ? mutant() : tag());
  const mutant = () => {
    const model = Buffer.from(pick([...RENDERS, ...REFUSALS])[0]).toString("latin1");
    const at = below(model.length);
    return model.slice(0, at) + text(TEMPLATE_PARTS, 2) + model.slice(at + below(3));
  };
  for (const syntax of SYNTAXES) {
    const options = syntax === "" ? [] : words(syntax);
    const names = list(80, (i) => `${i}.${pick(["json", "yaml", "yaml", "xml"])}.tmpl`);
    const box = sandbox({ part: "${N|raw}" });
    for (const name of names) box.write(name, Buffer.from(template(), "latin1"));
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
    // --self-vars turns the fast path off, so this sets it against the parser.
    expect(runBoth(box, ["--self-vars", "no such mark", ...options, "-o", "-", ...valid])).toEqual(
      rendered,
    );
  }
});
