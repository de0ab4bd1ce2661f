import { expect, test } from "vitest";
import { runBoth, SECRET, SEEDS, SYNTAXES, words } from "../support/fuzz.js";
import { random } from "../support/random.js";
import { sandbox } from "../support/run.js";
import { randomTemplate } from "../support/template-parts.js";

test.for(SEEDS)("templates, seed %i", (seed) => {
  const generator = random(seed);
  const { pick, list } = generator;
  for (const syntax of SYNTAXES) {
    const options = syntax === "" ? [] : words(syntax);
    const names = list(80, (i) => `${i}.${pick(["json", "yaml", "yaml", "xml"])}.tmpl`);
    const box = sandbox({ part: "${N|raw}" });
    for (const name of names) box.write(name, Buffer.from(randomTemplate(generator), "latin1"));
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
    const slow = options.includes("--self-vars") ? [] : ["--self-vars", "no such mark"];
    expect(runBoth(box, [...slow, ...options, "-o", "-", ...valid])).toEqual(rendered);
  }
});
