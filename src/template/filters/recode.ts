/** The filters that give the same content in another spelling. */
import { BACKSLASH, isDigit, isLetter, isLineEnd, isOneOf, isSpace, LF } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import { enforce, VALUE_LIMIT } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { byteAt, everyCode, toBytes, toText } from "../../base/text.js";
import { respell, spellInProperties } from "../values/quoting.js";

/** Indents every line but the first. An empty line stays empty. */
export function indent(value: Buffer, width: number): Buffer {
  const margin = toBytes(" ".repeat(width));
  const result = new Builder(VALUE_LIMIT);
  for (let i = 0; i < value.length; i++) {
    if (i > 0 && value[i - 1]! === LF && !isLineEnd(value[i]!)) result.add(margin);
    result.addByte(value[i]!);
  }
  return result.view();
}

export function encodeBase64(value: Buffer): Buffer {
  enforce(VALUE_LIMIT, Math.ceil(value.length / 3) * 4);
  return toBytes(value.toString("base64"));
}

/** Either alphabet, wrapped or not, padded or not. Node's decoder would skip anything else. */
export function decodeBase64(value: Buffer): Buffer {
  const digits = new Builder(VALUE_LIMIT);
  for (let i = 0; i < value.length; i++) {
    if (!isSpace(value[i]!)) digits.addByte(value[i]!);
  }
  const padded = toText(digits.view());
  const text = padded.slice(
    0,
    padded.length - (padded.endsWith("==") ? 2 : padded.endsWith("=") ? 1 : 0),
  );
  const isWhole = text.length % 4 !== 1 && (text === padded || padded.length % 4 === 0);
  if (
    !isWhole ||
    !everyCode(text, (code) => isLetter(code) || isDigit(code) || isOneOf(code, "+/-_"))
  ) {
    throw new Refusal("invalid-value", "it is not base64");
  }
  return Buffer.from(text, "base64");
}

/** Any other backslash stays. */
export function unescape(value: Buffer): Buffer {
  const result = new Builder(VALUE_LIMIT);
  for (let i = 0; i < value.length; i++) {
    const isEscape = value[i]! === BACKSLASH && isOneOf(byteAt(value, i + 1), "nrt\\");
    if (isEscape) i++;
    const byte = value[i]!;
    result.addByte(
      isEscape ? "\n\r\t\\".charCodeAt("nrt\\".indexOf(String.fromCharCode(byte))) : byte,
    );
  }
  return result.view();
}

/** A first character that Java could take for a separator or a comment is escaped too. */
export function toPropertiesValue(value: Buffer): Buffer {
  const spelled = respell(value, "", spellInProperties);
  return isOneOf(byteAt(value, 0), " =:#!") ? Buffer.concat([toBytes("\\"), spelled]) : spelled;
}
