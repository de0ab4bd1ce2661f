/** What version 0.1 read must give the same bytes, and a template that it refused the same faults. */
import { beforeAll, expect, test } from "vitest";
import * as current from "../../src/library/index.js";
import { REFUSALS, RENDERS } from "../support/cases.js";
import { ENV, ENV_PARTS, SEEDS, words } from "../support/fuzz.js";
import { random } from "../support/random.js";
import { buildReleased } from "../support/released.js";
import { FIRST_PARTS } from "../support/template-parts.js";

const RELEASED = "2287bdea56707e1171dc8771ad21df4d45d5fbb7";
const VARIABLES = { ...ENV, M: "rock and roll", not: "1", defined: "x", like: "1", json: "a,b" };

/** Other programs' text that looks like ours, and conditions that were right all along. */
const LOOKALIKES = [
  ...words(
    '${"x"} ${"x":-d} ${"u${N}"} ${a.b} ${sys.path} ${@#-} ${@#} ${@error} ${@calc} ${@set} $((1+2)) ${a-b} ${N:1}',
  ),
  '${ "x" | upper }',
  "${ user.name }",
  ...["M == rock and roll", "M != a or b", "M == (a", "M == a)", "M == 'a", "M == a|b&c"]
    .concat(["not", "not not", "not like", "not defined", "defined", "defined == x", "exists"])
    .concat(["A == ", "like != "])
    .flatMap((condition) => [`\${@if ${condition}}y\${@else}n\${@end}`, `\${@if ${condition}`]),
  "${@for json in json}${json}${@end}",
  "}y${@else}n${@end}",
];

/** What has a meaning of its own since: a tag, a filter, a fact, a quoted name that is set, a richer condition. */
const NEW_MEANING =
  /@(calc|set|error|skip|once|merge|#)[ \t"'\w(+-]|@(skip|once|merge)\b|\|\s*js\b|sys\.[^p]|"([A-Z]|[${%]+[ !#]*[A-Z])|@(el)?if.*('.*'|\b(and|or)\s+(?!roll\b|b\b)|&&|\|\|)|\[[:=.][^a]/;
/** Where an error of old can now be valid, or be told apart more closely. */
const NEWLY_VALID = /[{%#!]\s*"|@(if|elif|for|include|calc|set|error|#)|[{%]\s*@/;

const SYNTAXES = [
  {},
  { bare: true },
  { escape: "backslash" },
  { undefined: "keep" },
  { undefined: "keep", bare: true, escape: "none" },
  { undefined: "empty", noEmpty: true },
  { only: ["A", "E", "N"] },
  { only: ["A", "E"], escape: "backslash", undefined: "keep" },
  { leftDelim: "{{", rightDelim: "}}" },
  { leftDelim: "{", rightDelim: "}", escape: "backslash", bare: true },
  { leftDelim: "%", rightDelim: "%" },
  { leftDelim: "((", rightDelim: "))" },
];

let released;
beforeAll(async () => {
  released = await import(await buildReleased(RELEASED, "src/library/index.ts"));
});

function outcome(library, template, options) {
  try {
    return library.render(template, VARIABLES, options);
  } catch (error) {
    if (error.diagnostics === undefined) throw error;
    return error.diagnostics
      .filter(({ code, message }) => !code.startsWith("doubtful") && !message.endsWith("| raw"))
      .map(({ line, column, code }) => `${line}:${column} ${code}`);
  }
}

test.for(SEEDS)("templates mean what they meant in version 0.1, seed %i", (seed) => {
  const { below, pick, list, text } = random(seed);
  const parts = [...FIRST_PARTS, ...LOOKALIKES];
  const mutant = () => {
    const [template] = pick([...RENDERS, ...REFUSALS]);
    const at = below(template.length);
    return template.slice(0, at) + text(parts, 2) + template.slice(at + below(3));
  };
  for (const options of SYNTAXES) {
    const { leftDelim = "${", rightDelim = "}" } = options;
    const respell = (template) =>
      below(4)
        ? template.replace(/\$\{|\}/g, (old) => (old === "}" ? rightDelim : leftDelim))
        : template;
    let rendered = 0;
    for (const written of list(1000, () => (below(5) ? text(parts, 8) : mutant()))) {
      if (NEW_MEANING.test(written)) continue;
      const template = respell(written);
      const before = outcome(released, template, options);
      if (typeof before === "string") rendered++;
      else if (NEWLY_VALID.test(written)) continue;
      expect(outcome(current, template, options), JSON.stringify([template, options])).toEqual(
        before,
      );
    }
    expect(rendered).toBeGreaterThan(100);
  }
});

/** Mended since: a lone CR among LFs, and a byte order mark that starts a later line. */
const MISREAD = /\r(?!\n)|\xef\xbb\xbf/;

test.for(SEEDS)("env files mean what they meant in version 0.1, seed %i", async (seed) => {
  const { list, text } = random(seed);
  for (const format of ["compose", "raw", "dotenv"]) {
    let opened = 0;
    for (const written of list(2000, () => `K0=${text(ENV_PARTS, 10)}`)) {
      if (MISREAD.test(written)) continue;
      const read = (library) =>
        library.parseEnvFile(Buffer.from(written, "latin1"), ENV, { format });
      const before = await read(released).catch(() => undefined);
      if (before === undefined) continue;
      opened++;
      expect(await read(current), JSON.stringify([written, format])).toEqual(before);
    }
    expect(opened).toBeGreaterThan(100);
  }
});
