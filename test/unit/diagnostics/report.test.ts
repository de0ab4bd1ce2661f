import { Refusal } from "../../../src/base/refusal.js";
import { expect, test } from "vitest";
import { formatDiagnostic, printable } from "../../../src/diagnostics/format.js";
import { Report } from "../../../src/diagnostics/report.js";
import { didYouMean } from "../../../src/diagnostics/suggest.js";
import { createContext } from "../../../src/template/render/context.js";
import { ANY_VARIABLES, renderText } from "../../../src/template/render/text.js";
import { defaultSyntax } from "../../../src/template/syntax/syntax.js";

test.for([
  ["DB_PASWORD", "DB_PASSWORD"],
  ["db_password", "DB_PASSWORD"],
  ["PROT", "PORT"],
  ["B", undefined],
  ["DATABASE", undefined],
])("for %s it suggests %s", ([name, guess]) => {
  expect(didYouMean(name, ["A", "PORT", "DB_PASSWORD"])).toBe(
    guess ? ` (did you mean ${guess}?)` : "",
  );
});

test("a name cannot forge a log line", () => {
  expect(printable("a\n\x1b[2J\xff\xc3\xa9")).toBe("a\\x0A\\x1B[2J\\xFF\xc3\xa9");
});

test("keeps 100 errors and counts the rest", () => {
  const report = new Report();
  for (let i = 0; i < 103; i++) report.error(`f${i}`, "io", "bad");
  const lines = report.take().map((diagnostic) => formatDiagnostic(diagnostic, false));
  expect(lines.slice(99)).toEqual([
    "f99: error: bad\n",
    "tmplexec: error: 3 more errors past the limit of 100\n",
  ]);
  expect(report.take()).toEqual([]);
});

test.for(["${A}", "${@if A}${@end}", "${@calc A}", '${@if exists "a"}${@end}'])(
  "the errno behind an error in %s reaches its diagnostic",
  (template) => {
    const deny = () => {
      throw new Refusal("secret", "cannot read it", "EACCES");
    };
    const report = new Report();
    const context = createContext(defaultSyntax(), { ...ANY_VARIABLES, get: deny }, report);
    context.pathExists = deny;
    renderText(context, "t", template);
    expect(report.take()).toMatchObject([{ errno: "EACCES" }]);
  },
);
