export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const BANG = 0x21;
export const DOUBLE_QUOTE = 0x22;
export const HASH = 0x23;
export const DOLLAR = 0x24;
export const SINGLE_QUOTE = 0x27;
export const STAR = 0x2a;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const SLASH = 0x2f;
export const COLON = 0x3a;
export const LESS = 0x3c;
export const EQUALS = 0x3d;
export const GREATER = 0x3e;
export const QUESTION = 0x3f;
export const AT = 0x40;
export const LEFT_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const RIGHT_BRACKET = 0x5d;
export const CARET = 0x5e;
export const LEFT_BRACE = 0x7b;
export const BAR = 0x7c;
export const RIGHT_BRACE = 0x7d;

/** @hot */
export function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

/** @hot */
export function isUpper(code: number): boolean {
  return code >= 0x41 && code <= 0x5a;
}

/** @hot */
export function isLetter(code: number): boolean {
  return isUpper(code) || (code >= 0x61 && code <= 0x7a);
}

/** @hot */
export function isNameStart(code: number): boolean {
  return (code >= 0x41 && code <= 0x5a) || code === 0x5f || (code >= 0x61 && code <= 0x7a);
}

/** @hot */
export function isNamePart(code: number): boolean {
  return isNameStart(code) || isDigit(code);
}

/** @hot */
export function isBlank(code: number): boolean {
  return code === SPACE || code === TAB;
}

/** @hot */
export function isLineEnd(code: number): boolean {
  return code === LF || code === CR;
}

export function isSpace(code: number): boolean {
  return code === SPACE || (code >= TAB && code <= CR);
}

/** C0, DEL and C1. */
export function isControl(code: number): boolean {
  return code < SPACE || (code >= 0x7f && code <= 0x9f);
}

export function isOneOf(code: number, characters: string): boolean {
  for (let i = 0; i < characters.length; i++) {
    if (characters.charCodeAt(i) === code) return true;
  }
  return false;
}
