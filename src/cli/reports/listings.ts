/** The text of `--list-vars` and `--json`. */
import { fromUnicode, toUnicode } from "../../base/text.js";
import { formatPosition, toPlain } from "../../diagnostics/format.js";
import type { Diagnostic } from "../../diagnostics/report.js";
import type { ListedVariable, VariableCollector } from "../../template/render/collector.js";
import type { Format } from "../settings.js";
import { exampleEnvFile, markdownTable } from "./settings-list.js";

export function variablesList(collector: VariableCollector, format: Format): string {
  if (format === "env") return exampleEnvFile(collector.inOrderOfUse());
  if (format === "markdown") return markdownTable(collector.inOrderOfUse());
  return format === "json" ? variablesJson(collector.list()) : variablesTable(collector.list());
}

function variablesTable(uses: ListedVariable[]): string {
  let width = 0;
  for (const { spelling } of uses) width = Math.max(width, spelling.length);
  return uses
    .map(({ spelling, required, isSet, positions }) => {
      const places = positions.map((position) => formatPosition(position!)).join(" ");
      return `${spelling.padEnd(width)}  ${required ? "required" : "optional"}  ${isSet ? "set  " : "unset"}  ${places}\n`;
    })
    .join("");
}

function variablesJson(uses: ListedVariable[]): string {
  return jsonArray(uses.map((variable) => variableJson(variable!)));
}

function variableJson(variable: ListedVariable): string {
  const { name, required, isSet, positions, fallback, checks } = variable;
  const description = variable.description();
  return JSON.stringify({
    name: toUnicode(name),
    required,
    set: isSet,
    locations: positions.map(({ file, line, column }) => ({
      file: toUnicode(file!),
      line,
      column,
    })),
    default: fallback === undefined ? null : toUnicode(fallback.asWritten()),
    checks: checks.map((check) => toUnicode(check!)),
    description: description === "" ? null : toUnicode(description),
  });
}

export function diagnosticsJson(diagnostics: Diagnostic[]): string {
  return jsonArray(diagnostics.map((diagnostic) => JSON.stringify(toPlain(diagnostic!))));
}

/** One item a line, which reads well in a log too. */
function jsonArray(items: string[]): string {
  return items.length === 0 ? "[]\n" : fromUnicode(`[\n  ${items.join(",\n  ")}\n]\n`);
}
