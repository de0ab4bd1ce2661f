import { isNamePart, isNameStart } from "../../base/ascii.js";
import { codeAt, everyCode, toBytes } from "../../base/text.js";
import { Pattern } from "../values/pattern.js";

export type Escape = "dollar" | "backslash" | "none";
export type UndefinedMode = "error" | "empty" | "keep" | "ignore";

export const ESCAPES: Escape[] = ["dollar", "backslash", "none"];
export const UNDEFINED_MODES: UndefinedMode[] = ["error", "empty", "keep", "ignore"];

/** The choices that decide how a template is read and what its placeholders give. */
export interface Syntax {
  opener: string;
  closer: string;
  escape: Escape;
  /** Whether `$NAME` is a placeholder too. */
  bare: boolean;
  /** The names that are placeholders. Empty means all. */
  only: Pattern[];
  undefinedMode: UndefinedMode;
  noEmpty: boolean;
  /** Whether the text is an option's. `--bare` and `--only` cannot help there, and `noEmpty` only warns. */
  isOption: boolean;
  /** Compose's subset, for env files: the `-`, `+` and `?` operators alone, across lines. */
  compose: boolean;
}

export function defaultSyntax(): Syntax {
  return {
    opener: "${",
    closer: "}",
    escape: "dollar",
    bare: false,
    only: [],
    undefinedMode: "error",
    noEmpty: false,
    isOption: false,
    compose: false,
  };
}

export function optionSyntax(noEmpty: boolean): Syntax {
  const syntax = defaultSyntax();
  syntax.isOption = true;
  syntax.noEmpty = noEmpty;
  return syntax;
}

export function hasCustomDelimiters(syntax: Syntax): boolean {
  return syntax.opener !== "${" || syntax.closer !== "}";
}

export function namePattern(glob: string): Pattern {
  return new Pattern(toBytes(glob));
}

export function isName(text: string): boolean {
  return isNameStart(codeAt(text, 0)) && everyCode(text, isNamePart);
}

/** Whether a placeholder of an unset variable can stay as written. */
export function leavesUnset(syntax: Syntax): boolean {
  return syntax.undefinedMode === "keep" || syntax.undefinedMode === "ignore";
}

/** Whether `--only` lets this name be a placeholder. */
export function isSelected(syntax: Syntax, name: string): boolean {
  if (syntax.only.length === 0) return true;
  const bytes = toBytes(name);
  return syntax.only.some((pattern) => pattern.matches(bytes));
}

/** `inside` between the delimiters, for a message. */
export function delimit(syntax: Syntax, inside: string): string {
  return syntax.opener + inside + syntax.closer;
}
