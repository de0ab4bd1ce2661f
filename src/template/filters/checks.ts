/** The filters that let a value through only if it is of some kind. */
import { isDigit } from "../../base/ascii.js";
import { Refusal } from "../../base/refusal.js";
import { everyCode, parseDigits, toBytes, toText, trimBlanks } from "../../base/text.js";
import { isFalseWord, isTrueWord } from "../values/values.js";

const HIGHEST_PORT = 65535;

export function checkInteger(value: Buffer): Buffer {
  const text = toText(value);
  const digits = text.startsWith("-") || text.startsWith("+") ? text.slice(1) : text;
  if (digits !== "" && everyCode(digits, isDigit)) return value;
  throw new Refusal("invalid-value", "it is not a whole number");
}

export function checkPort(value: Buffer): Buffer {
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

export function toBoolean(value: Buffer): Buffer {
  if (isTrueWord(value)) return toBytes("true");
  if (isFalseWord(value)) return toBytes("false");
  throw new Refusal("invalid-value", "it is none of true, yes, on, 1, false, no, off, 0");
}

export function checkChoice(value: Buffer, choices: string): Buffer {
  const allowed = choices.split(",").map((choice) => trimBlanks(choice));
  if (allowed.includes(toText(value))) return value;
  throw new Refusal("invalid-value", `it is not one of ${allowed.join(", ")}`);
}
