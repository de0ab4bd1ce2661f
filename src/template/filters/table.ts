/** The filters, as one table. A filter that refuses a value never shows it. */
import { createHash } from "node:crypto";
import { Refusal } from "../../base/refusal.js";
import { parseDigits, toBytes } from "../../base/text.js";
import { changeCase, toLower, toUpper } from "../values/letter-case.js";
import * as quoting from "../values/quoting.js";
import { trim } from "../values/values.js";
import { checkChoice, checkInteger, checkPort, toBoolean } from "./checks.js";
import { doubtUrl, isJsonPath, isUrlPart, pickFromJson, pickFromUrl, URL_PARTS } from "./pick.js";
import { decodeBase64, encodeBase64, indent, toPropertiesValue, unescape } from "./recode.js";

const WIDEST_INDENT = 1000;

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
  /** A warning about a value that `apply` has taken, or "". */
  readonly doubt?: (value: Buffer) => string;
}

/** Filled on first use, so that a run with no filter does not pay for it. */
let table: Filter[] | undefined;

/** `find` would box each candidate. @hot */
export function findFilter(name: string): Filter | undefined {
  const filters = allFilters();
  for (let i = 0; i < filters.length; i++) {
    if (filters[i]!.name === name) return filters[i]!;
  }
  return undefined;
}

export function filterNames(): string[] {
  return allFilters().map((filter) => filter.name);
}

function allFilters(): Filter[] {
  if (table === undefined) table = listFilters();
  return table;
}

function listFilters(): Filter[] {
  return [
    escaping("json", (value) => quoting.respell(value, '"', quoting.spellInString)),
    escaping("yaml", (value) => quoting.respell(value, '"', quoting.spellInString)),
    escaping("toml", (value) => quoting.respell(value, '"', quoting.spellInString)),
    escaping("js", (value) => quoting.respell(value, '"', quoting.spellInScript)),
    escaping("properties", (value) => toPropertiesValue(value)),
    escaping("shell", (value) => quoting.respell(value, "'", quoting.spellInShell)),
    escaping("csh", (value) => quoting.respell(value, "'", quoting.spellInCsh)),
    escaping("sql", (value) => quoting.respell(value, "'", quoting.spellInSql)),
    escaping("mysql", (value) => quoting.respell(value, "'", quoting.spellInMysql)),
    escaping("php", (value) => quoting.respell(value, "'", quoting.spellInPhp)),
    escaping("url", (value) => quoting.percentEncode(value)),
    escaping("xml", (value) => quoting.respell(value, "", quoting.spellInXml)),
    escaping("html", (value) => quoting.respell(value, "", quoting.spellInHtml)),
    escaping("regex", (value) => quoting.respell(value, "", quoting.spellInRegex)),
    escaping("raw", (value) => value),
    plain("upper", (value) => changeCase(value, Infinity, toUpper)),
    plain("lower", (value) => changeCase(value, Infinity, toLower)),
    plain("trim", (value) => trim(value)),
    plain("unescape", (value) => unescape(value)),
    plain("base64", (value) => encodeBase64(value)),
    plain("base64d", (value) => decodeBase64(value)),
    plain("sha256", (value) => toBytes(createHash("sha256").update(value).digest("hex"))),
    plain("md5", (value) => toBytes(createHash("md5").update(value).digest("hex"))),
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
    {
      name: "get",
      escapes: false,
      example: "get:db.hosts.0 or get:port,5432",
      accepts: isJsonPath,
      apply: pickFromJson,
    },
    {
      name: "part",
      escapes: false,
      example: `part:host or part:port,5432; the parts are ${URL_PARTS}`,
      accepts: isUrlPart,
      apply: pickFromUrl,
      doubt: doubtUrl,
    },
    plain("words", () => refuseWords()),
  ];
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

/** Where arguments are made, this filter is found by its name and never applied. */
function refuseWords(): Buffer {
  throw new Refusal(
    "invalid-filter",
    "the words filter works only last in a placeholder that is a whole argument of a command",
  );
}
