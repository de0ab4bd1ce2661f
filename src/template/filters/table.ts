/** The filters, as one table. A filter that refuses a value never shows it. */
import { createHash } from "node:crypto";
import { isDigit, isLetter, isLineEnd, isOneOf, isSpace, LF } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import { enforce, VALUE_LIMIT } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { everyCode, parseDigits, toBytes, toText, trimBlanks } from "../../base/text.js";
import { changeCase, toLower, toUpper } from "../values/letter-case.js";
import * as quoting from "../values/quoting.js";
import { isFalseWord, isTrueWord, trim } from "../values/values.js";

const WIDEST_INDENT = 1000;
const HIGHEST_PORT = 65535;

type Apply = (value: Buffer, argument: string) => Buffer;

export interface Filter {
  readonly name: string;
  /** Whether its result is fit to stand as it is, so that `--auto-escape` leaves it alone. */
  readonly escapes: boolean;
  /** How it is written, such as `indent:2`. */
  readonly example: string;
  /** Whether it takes this argument. With no colon, the argument is "". */
  readonly accepts: (argument: string) => boolean;
  readonly apply: Apply;
}

export const FILTERS: Filter[] = [
  escaping("json", (value) => quoting.respell(value, '"', quoting.spellInString)),
  escaping("yaml", (value) => quoting.respell(value, '"', quoting.spellInString)),
  escaping("toml", (value) => quoting.respell(value, '"', quoting.spellInString)),
  escaping("shell", (value) => quoting.respell(value, "'", quoting.spellInShell)),
  escaping("csh", (value) => quoting.respell(value, "'", quoting.spellInCsh)),
  escaping("sql", (value) => quoting.respell(value, "'", quoting.spellInSql)),
  escaping("mysql", (value) => quoting.respell(value, "'", quoting.spellInMysql)),
  escaping("url", (value) => quoting.percentEncode(value)),
  escaping("xml", (value) => quoting.respell(value, "", quoting.spellInXml)),
  escaping("html", (value) => quoting.respell(value, "", quoting.spellInHtml)),
  escaping("regex", (value) => quoting.respell(value, "", quoting.spellInRegex)),
  escaping("raw", (value) => value),
  plain("upper", (value) => changeCase(value, Infinity, toUpper)),
  plain("lower", (value) => changeCase(value, Infinity, toLower)),
  plain("trim", (value) => trim(value)),
  plain("base64", (value) => encodeBase64(value)),
  plain("base64d", (value) => decodeBase64(value)),
  plain("sha256", (value) => toBytes(createHash("sha256").update(value).digest("hex"))),
  plain("int", (value) => checkInteger(value)),
  plain("port", (value) => checkPort(value)),
  plain("bool", (value) => toBoolean(value)),
  {
    name: "indent",
    escapes: false,
    example: "indent:2",
    accepts: (width) => parseDigits(width, 10) >= 0 && parseDigits(width, 10) <= WIDEST_INDENT,
    apply: (value, width) => indent(value, parseDigits(width, 10)),
  },
  {
    name: "oneof",
    escapes: false,
    example: "oneof:a,b",
    accepts: (choices) => choices !== "",
    apply: checkChoice,
  },
];

export function findFilter(name: string): Filter | undefined {
  return FILTERS.find((filter) => filter.name === name);
}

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

function escaping(name: string, apply: Apply): Filter {
  return { name, escapes: true, example: name, accepts: isEmpty, apply };
}

function plain(name: string, apply: Apply): Filter {
  return { name, escapes: false, example: name, accepts: isEmpty, apply };
}

function isEmpty(argument: string): boolean {
  return argument === "";
}

function encodeBase64(value: Buffer): Buffer {
  enforce(VALUE_LIMIT, Math.ceil(value.length / 3) * 4);
  return toBytes(value.toString("base64"));
}

/** Either alphabet, wrapped or not, padded or not. Node's decoder would skip anything else. */
function decodeBase64(value: Buffer): Buffer {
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

function checkInteger(value: Buffer): Buffer {
  const text = toText(value);
  const digits = text.startsWith("-") || text.startsWith("+") ? text.slice(1) : text;
  if (digits !== "" && everyCode(digits, isDigit)) return value;
  throw new Refusal("invalid-value", "it is not a whole number");
}

function checkPort(value: Buffer): Buffer {
  const text = toText(value);
  const port = parseDigits(text, 10);
  if (port >= 1 && port <= HIGHEST_PORT) return value;
  if (["tcp://", "udp://", "sctp://"].some((scheme) => text.startsWith(scheme))) {
    throw new Refusal(
      "invalid-value",
      "it is a service link, which Kubernetes sets for a Service of that name, not a port; " +
        "set the variable yourself, rename it, or set enableServiceLinks: false",
    );
  }
  throw new Refusal("invalid-value", `it is not a port from 1 to ${HIGHEST_PORT}`);
}

function toBoolean(value: Buffer): Buffer {
  if (isTrueWord(value)) return toBytes("true");
  if (isFalseWord(value)) return toBytes("false");
  throw new Refusal("invalid-value", "it is none of true, yes, on, 1, false, no, off, 0");
}

function checkChoice(value: Buffer, choices: string): Buffer {
  const allowed = choices.split(",").map((choice) => trimBlanks(choice));
  if (allowed.includes(toText(value))) return value;
  throw new Refusal("invalid-value", `it is not one of ${allowed.join(", ")}`);
}
