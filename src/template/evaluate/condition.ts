import { isNamePart, isOneOf } from "../../base/ascii.js";
import { Refusal } from "../../base/refusal.js";
import { codeAt, NO_BYTES, toText, trimBlanks } from "../../base/text.js";
import { isNumeric } from "../syntax/expression.js";
import type { Expression } from "../syntax/nodes.js";
import { lonePlaceholder } from "../syntax/operands.js";
import { delimit } from "../syntax/syntax.js";
import { Pattern } from "../values/pattern.js";
import { isFalseWord, isWrapped, unwrap } from "../values/values.js";
import { calculate, describeOperand, valueOf } from "./arithmetic.js";
import type { Expander } from "./expander.js";
import { hasCapital } from "./mistakes.js";

/** `failed` means that an error was reported. */
export type Truth = "true" | "false" | "failed";

export type PathTest = (path: string) => boolean;

/** Decides conditions. */
export class Judge {
  private readonly expander: Expander;
  private readonly pathExists: PathTest | undefined;

  constructor(expander: Expander, pathExists: PathTest | undefined) {
    this.expander = expander;
    this.pathExists = pathExists;
  }

  decide(condition: Expression): Truth {
    const { kind, operands } = condition;
    if (kind === "name" || kind === "text") return this.decideFlag(condition);
    const first = operands[0]!;
    if (kind === "comparison") return this.compare(first, condition.symbols[0]!, operands[1]!);
    if (kind === "exists") return this.exists(first);
    if (kind === "defined") {
      const name = this.nameOf(first);
      return name === undefined ? "failed" : truth(this.expander.scope.get(name) !== undefined);
    }
    let result = this.decide(first);
    if (kind === "not") return result === "failed" ? result : truth(result === "false");
    const goesOn = truth(kind === "and");
    for (let i = 1; i < operands.length && result === goesOn; i++)
      result = this.decide(operands[i]!);
    return result;
  }

  /** A quoted name has no other way into a tag than as a placeholder, so it too may be unset. */
  private decideFlag(operand: Expression): Truth {
    const { expander } = this;
    warnOfText(expander, operand);
    const isName = operand.kind === "name" || lonePlaceholder(operand)?.isQuoted === true;
    const name = isName ? this.nameOf(operand) : undefined;
    if (isName && name === undefined) return "failed";
    const value =
      name === undefined ? valueOf(expander, operand) : (expander.scope.get(name) ?? NO_BYTES);
    if (value === undefined) return "failed";
    const holds = isOn(value);
    if (holds && isWrapped(value) && !isOn(unwrap(value)))
      this.warnOfWrapping(operand, "so it counts as true", 'compare it with != ""');
    return truth(holds);
  }

  private nameOf(operand: Expression): string | undefined {
    if (operand.kind === "name") return operand.name;
    const placeholder = lonePlaceholder(operand);
    if (placeholder !== undefined) return this.expander.resolveName(placeholder);
    const name = valueOf(this.expander, operand);
    return name === undefined ? undefined : toText(name);
  }

  private exists(operand: Expression): Truth {
    const { pathExists } = this;
    if (pathExists === undefined)
      throw new Refusal("invalid-block", "exists needs a file system, which render does not have");
    const path = valueOf(this.expander, operand);
    if (path === undefined) return "failed";
    return truth(path.length > 0 && !path.includes(0) && pathExists(toText(path)));
  }

  private compare(left: Expression, symbol: string, right: Expression): Truth {
    const { expander } = this;
    if (isNumeric(symbol)) {
      const difference = calculate(expander, left) - calculate(expander, right);
      if (Number.isNaN(difference)) return "failed";
      if (difference === 0) return truth(symbol.endsWith("="));
      return truth(difference < 0 === symbol.startsWith("<"));
    }
    warnOfText(expander, right);
    const value = valueOf(expander, left);
    const other = expander.expandWord(right.word!, symbol === "like");
    if (value === undefined || other === undefined) return "failed";
    if (symbol === "like") return truth(new Pattern(other).matches(value));
    const isSame = Buffer.compare(value, other) === 0;
    if (!isSame && isWrapped(value) && Buffer.compare(unwrap(value), other) === 0)
      this.warnOfWrapping(left, "so the two sides differ", "compare with like");
    return truth(isSame === (symbol === "=="));
  }

  /** `docker run --env-file` keeps a value's quotes, and a file from Windows can leave a CR. */
  private warnOfWrapping(operand: Expression, effect: string, silence: string): void {
    const name = describeOperand(operand);
    const { word } = operand;
    // Text that the template puts together, or writes out, has the blanks that its author gave it.
    if (word !== undefined && (word.placeholders.length !== 1 || word.texts.join("") !== ""))
      return;
    const problem = `${name} has quotes or white space around its value, ${effect}`;
    const message = `${problem}; remove them where it is set, or if they are meant, ${silence}`;
    this.expander.listener.warn(operand.start, "doubtful-condition", message);
  }
}

/** Warns of text that was likely meant as a variable, or as more of the condition. */
export function warnOfText(expander: Expander, text: Expression): void {
  const message = text.warning === "" ? variableAsText(expander, text) : text.warning;
  if (message !== "") expander.listener.warn(text.start, "doubtful-condition", message);
}

/** `N == LAST`, and `N == LAST - 1`. */
function variableAsText(expander: Expander, text: Expression): string {
  const { word } = text;
  if (word === undefined || !text.isUnquoted || word.placeholders.length > 0) return "";
  const written = word.texts[0]!;
  let end = 0;
  while (isNamePart(codeAt(written, end))) end++;
  const name = written.slice(0, end);
  const rest = written.slice(end);
  const isSum = rest.startsWith(" ") && isOneOf(codeAt(trimBlanks(rest), 0), "+-*/%");
  const isInCapitals = hasCapital(name) && name === name.toUpperCase();
  if ((rest !== "" && !isSum) || !isInCapitals || !expander.scope.has(name)) return "";
  const meant = delimit(expander.syntax, isSum ? `@calc ${name} ...` : name);
  return `${name} is text here; write ${meant} for the variable's value, or put the text in quotes`;
}

function isOn(value: Buffer): boolean {
  return value.length > 0 && !isFalseWord(value);
}

function truth(holds: boolean): Truth {
  return holds ? "true" : "false";
}
