import { isNamePart, isNameStart } from "../../base/ascii.js";
import { codeAt, everyCode, toBytes } from "../../base/text.js";
import { Pattern } from "../values/pattern.js";

export type Escape = "dollar" | "backslash" | "none";
export type UndefinedMode = "error" | "empty" | "keep";

export const ESCAPES: Escape[] = ["dollar", "backslash", "none"];
export const UNDEFINED_MODES: UndefinedMode[] = ["error", "empty", "keep"];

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
    compose: false,
  };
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
