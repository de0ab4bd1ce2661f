/** `--format env` and `--format markdown`: the settings that an image takes, for its users. */
import { isControl, isNamePart, isOneOf } from "../../base/ascii.js";
import { codeAt, containsAny, everyCode, toBytes, trimBlanks } from "../../base/text.js";
import { findCharacter, INVALID_BYTE } from "../../base/utf8.js";
import { printable } from "../../diagnostics/format.js";
import type { ListedVariable, WrittenDefault } from "../../template/render/collector.js";
import { isFactName, isKeyPart } from "../../template/syntax/names.js";

const UNDERSCORE = 0x5f;
/** U+2028 and U+2029, at which the dotenv format ends a comment. */
const UNICODE_LINE_ENDS = ["\xe2\x80\xa8", "\xe2\x80\xa9"];

/** An env file in the Compose format. It sets nothing until it is edited. */
export function exampleEnvFile(variables: ListedVariable[]): string {
  return settingsAmong(variables)
    .map((variable) => envEntry(variable!))
    .join("\n");
}

export function markdownTable(variables: ListedVariable[]): string {
  let table = "| Variable | Default | Must be | Description |\n|---|---|---|---|\n";
  for (const variable of settingsAmong(variables)) {
    const cells = [
      markdownCode(variable.name),
      defaultCell(variable),
      describeChecks(variable.checks, markdownCode),
      markdownText(variable.description()),
    ];
    table += `| ${cells.join(" | ")} |\n`;
  }
  return table;
}

/** These lists are made with nothing set, so a variable that is given comes from an `--export`. */
function settingsAmong(variables: ListedVariable[]): ListedVariable[] {
  return variables.filter(({ name, isGiven }) => !isGiven && !isFactName(name!));
}

/** One that is set here has its value from the template's `--self-vars`. */
function mustBeSet({ required, isSet }: ListedVariable): boolean {
  return required && !isSet;
}

function describeChecks(checks: string[], quote: (text: string) => string): string {
  const phrases: string[] = [];
  for (const check of checks) {
    if (check === "int") phrases.push("a whole number");
    else if (check === "port") phrases.push("a port from 1 to 65535");
    else if (check === "bool") phrases.push("true or false");
    else {
      const choices = check.slice("oneof:".length).split(",");
      phrases.push(`one of ${choices.map((choice) => quote(trimBlanks(choice!))).join(", ")}`);
    }
  }
  return phrases.join(", and ");
}

function envEntry(variable: ListedVariable): string {
  const { name, fallback, checks } = variable;
  const isRequired = mustBeSet(variable);
  let entry = envComment(variable.description());
  if (checks.length > 0) entry += envComment(`Must be ${describeChecks(checks, (text) => text)}.`);
  if (name.endsWith("*") && variable.spelling === name)
    return entry + envComment(`Any number of variables named ${name}`);
  if (!everyCode(name, isKeyPart)) {
    const need = isRequired ? "required" : "optional";
    return entry + envComment(`${variable.spelling} is ${need}. Set it with --set or --vars.`);
  }
  // A reader takes a first `export` for the shell's keyword.
  if (isRequired) return `${entry}${name === "export" ? "export export" : name}\n`;
  if (fallback === undefined) return `${entry}# ${name}=\n`;
  if (fitsEnvFile(fallback.asWritten())) return `${entry}# ${name}=${envValue(fallback)}\n`;
  return `${entry}${envComment(`The default is ${fallback.asWritten()}`)}# ${name}=\n`;
}

function envComment(text: string): string {
  let line = printable(text);
  for (const lineEnd of UNICODE_LINE_ENDS) line = line.split(lineEnd).join(" ");
  return line === "" ? "" : `# ${line}\n`;
}

function fitsEnvFile(text: string): boolean {
  const isUnfit = (point: number): boolean =>
    point >= INVALID_BYTE || (isControl(point) && !isOneOf(point, "\n\r\t"));
  if (findCharacter(toBytes(text), isUnfit) >= 0) return false;
  return !UNICODE_LINE_ENDS.some((lineEnd) => text.includes(lineEnd!));
}

/** Spelled so that the line, once its `#` is removed, sets the variable to its default. */
function envValue(fallback: WrittenDefault): string {
  const { texts, placeholders } = fallback;
  const written = fallback.asWritten();
  const isPlain =
    trimBlanks(written) === written &&
    everyCode(written, (code) => code < 0x80 && !isOneOf(code, "\n\r\t\"'`\\#")) &&
    !texts.some((text) => text!.includes("$"));
  if (isPlain) return written;
  let value = inDoubleQuotes(texts[0]!).split("$").join("\\$");
  for (let i = 0; i < placeholders.length; i++)
    value +=
      inDoubleQuotes(placeholders[i]!) +
      inDoubleQuotes(texts[i + 1]!)
        .split("$")
        .join("\\$");
  return `"${value}"`;
}

function inDoubleQuotes(text: string): string {
  let escaped = "";
  for (let i = 0; i < text.length; i++) {
    const index = '\n\r\t"\\'.indexOf(text.charAt(i));
    escaped += index < 0 ? text.charAt(i) : `\\${'nrt"\\'.charAt(index)}`;
  }
  return escaped;
}

function defaultCell(variable: ListedVariable): string {
  const { fallback } = variable;
  if (mustBeSet(variable)) return "required";
  if (fallback === undefined) return "optional";
  return fallback.asWritten() === "" ? "empty" : markdownCode(fallback.asWritten());
}

/** A code span, unless the text holds something that Markdown readers treat differently in one. */
function markdownCode(text: string): string {
  const shown = printable(text);
  const isSafe = shown !== "" && trimBlanks(shown) === shown && !containsAny(shown, "`|");
  return isSafe ? `\`${shown}\`` : markdownText(text);
}

function markdownText(text: string): string {
  const shown = printable(text);
  let cell = "";
  for (let i = 0; i < shown.length; i++) {
    const character = shown.charAt(i);
    if (character === " " && (i === 0 || i === shown.length - 1)) cell += "&#32;";
    else cell += isMarkup(shown, i) ? `\\${character}` : character;
  }
  return cell;
}

/** GitHub makes links of `://` and `www.`, and would show the backslashes inside them. */
function isMarkup(text: string, index: number): boolean {
  const code = text.charCodeAt(index);
  if (code === UNDERSCORE)
    return !isWordPart(codeAt(text, index - 1)) || !isWordPart(codeAt(text, index + 1));
  if (text.startsWith("://", index)) return true;
  return isOneOf(code, "\\`*[]<>&|~$") || (index >= 3 && text.startsWith("www.", index - 3));
}

function isWordPart(code: number): boolean {
  return isNamePart(code) && code !== UNDERSCORE;
}
