/**
 * The one grammar of conditions and arithmetic, from the loosest binding to the tightest:
 * `or`, `and`, `not`, comparisons, `+ -`, `* / %`, signs. Reading may throw `Malformed`.
 */
import { NESTING_LIMIT, nestingMessage } from "../../base/limits.js";
import { readComparand } from "./comparand.js";
import { Expression, type ExpressionKind, Failure } from "./nodes.js";
import { lonePlaceholder, readOperand, seesOperand, skipKeyword } from "./operands.js";
import { Malformed, type Parser } from "./parser.js";

const ALWAYS_THE_SAME =
  "text by itself is always true or always false; repeat the comparison, as in M == a or M == b";

export class ExpressionReader {
  private readonly parser: Parser;
  /** A tag's first operand counts as standing where the tag does. After it, this is -1. */
  private firstPosition: number;
  private parentheses = 0;

  constructor(parser: Parser, tagStart: number) {
    this.parser = parser;
    this.firstPosition = tagStart;
  }

  readCondition(): Expression {
    return this.asCondition(this.readConnected("or"));
  }

  /** Arithmetic, or one operand of any kind. */
  readValue(): Expression {
    return this.asValue(this.readChain("+-"));
  }

  private readConnected(kind: ExpressionKind): Expression {
    const isOr = kind === "or";
    const first = isOr ? this.readConnected("and") : this.readNegation();
    if (!this.skipConnective(isOr)) return first;
    const all = new Expression(kind, first.start, [this.asCondition(first)]);
    do {
      const next = this.asCondition(isOr ? this.readConnected("and") : this.readNegation());
      const word = next.word;
      if (word !== undefined && word.placeholders.length === 0) next.warning = ALWAYS_THE_SAME;
      all.operands.push(next);
    } while (this.skipConnective(isOr));
    return all;
  }

  private skipConnective(isOr: boolean): boolean {
    return this.skipOperator(isOr ? "||" : "&&") || skipKeyword(this.parser, isOr ? "or" : "and");
  }

  private readNegation(): Expression {
    if (!this.skipPrefix("not")) return this.readTest();
    const { parser } = this;
    this.descend();
    const operand = this.asCondition(this.readNegation());
    parser.expressionDepth--;
    return new Expression("not", operand.start, [operand]);
  }

  private readTest(): Expression {
    if (this.skipPrefix("defined")) return this.readDefined();
    if (this.skipPrefix("exists")) {
      const path = this.asValue(this.readFactor());
      return new Expression("exists", path.start, [path]);
    }
    const left = this.readChain("+-");
    const symbol = this.readComparator();
    if (symbol === "") return left;
    const right = isNumeric(symbol) ? this.readValue() : this.readText(symbol);
    const comparison = new Expression("comparison", left.start, [this.asValue(left), right]);
    comparison.symbols.push(symbol);
    return comparison;
  }

  private readDefined(): Expression {
    const operand = this.readFactor();
    const isQuoted = operand.kind === "text" && !operand.isUnquoted;
    if (operand.kind !== "name" && !isQuoted && lonePlaceholder(operand) === undefined)
      throw this.parser.malformed("defined needs a name, with no operator or filter");
    const word = operand.word;
    if (word === undefined || word.placeholders.length > 0)
      return new Expression("defined", operand.start, [operand]);
    const variable = new Expression("name", operand.start, []);
    variable.name = word.texts[0]!;
    return new Expression("defined", operand.start, [variable]);
  }

  private readComparator(): string {
    if (this.isAtEnd()) return "";
    for (const symbol of ["==", "!=", "<=", ">=", "<", ">"]) {
      if (this.skipOperator(symbol)) return symbol;
    }
    return skipKeyword(this.parser, "like") ? "like" : "";
  }

  private readText(symbol: string): Expression {
    const { parser } = this;
    const wasInOperand = parser.isInOperand;
    if (symbol === "like") parser.isInOperand = true;
    const text = readComparand(parser, this.position(), this.parentheses > 0);
    parser.isInOperand = wasInOperand;
    return text;
  }

  /** A sum, or with the other symbols a product. */
  private readChain(symbols: string): Expression {
    const isSum = symbols === "+-";
    const first = isSum ? this.readChain("*/%") : this.readFactor();
    let symbol = this.readOneOf(symbols);
    if (symbol === "") return first;
    const chain = new Expression("chain", first.start, [this.asValue(first)]);
    for (; symbol !== ""; symbol = this.readOneOf(symbols)) {
      chain.symbols.push(symbol);
      chain.operands.push(this.asValue(isSum ? this.readChain("*/%") : this.readFactor()));
    }
    return chain;
  }

  private readFactor(): Expression {
    const { parser } = this;
    const tooLong = parser.checkLength();
    if (tooLong !== undefined) throw new Malformed(tooLong);
    parser.skipBlanks();
    const symbol = parser.sees(parser.syntax.opener) ? "" : this.readOneOf("(-+");
    const operand = symbol === "" ? readOperand(parser, this.position()) : undefined;
    const isCall =
      operand !== undefined &&
      (operand.name === "min" || operand.name === "max") &&
      this.skipOperator("(");
    if (operand !== undefined && !isCall) return operand;
    this.descend();
    const factor =
      operand !== undefined
        ? this.readCall(operand)
        : symbol === "("
          ? this.readEnclosed()
          : this.readSigned(symbol);
    parser.expressionDepth--;
    return factor;
  }

  private readSigned(sign: string): Expression {
    const operand = this.asValue(this.readFactor());
    return new Expression(sign === "-" ? "negative" : "chain", operand.start, [operand]);
  }

  private readEnclosed(): Expression {
    this.parentheses++;
    const inner = this.readConnected("or");
    this.parentheses--;
    this.expectClosing();
    return inner;
  }

  private readCall(callee: Expression): Expression {
    const call = new Expression(callee.name === "min" ? "min" : "max", callee.start, []);
    do call.operands.push(this.readValue());
    while (this.skipOperator(","));
    this.expectClosing();
    return call;
  }

  private expectClosing(): void {
    if (!this.skipOperator(")")) throw this.parser.malformed("a ) is missing");
  }

  /** Steps over `not`, `defined` or `exists`, unless it is the name of a variable here. */
  private skipPrefix(keyword: string): boolean {
    const { parser } = this;
    const start = parser.offset;
    if (!skipKeyword(parser, keyword)) return false;
    const end = parser.offset;
    const isPrefix = this.seesTerm() && !this.skipInfix();
    parser.offset = isPrefix ? end : start;
    return isPrefix;
  }

  /** Whether `and`, `or` or `like` is next, and is not itself a variable. */
  private skipInfix(): boolean {
    const { parser } = this;
    if (!skipKeyword(parser, "and") && !skipKeyword(parser, "or") && !skipKeyword(parser, "like"))
      return false;
    return this.seesTerm() && !skipKeyword(parser, "and") && !skipKeyword(parser, "or");
  }

  private seesTerm(): boolean {
    return seesOperand(this.parser) || (this.parser.sees("(") && !this.parser.seesCloser());
  }

  private skipOperator(symbol: string): boolean {
    this.parser.skipBlanks();
    return this.parser.skipSymbol(symbol);
  }

  /** Most conditions are one name, after which no operator needs to be tried. */
  private isAtEnd(): boolean {
    this.parser.skipBlanks();
    return this.parser.seesCloser();
  }

  private readOneOf(symbols: string): string {
    if (this.isAtEnd()) return "";
    for (let i = 0; i < symbols.length; i++) {
      if (this.skipOperator(symbols.charAt(i))) return symbols.charAt(i);
    }
    return "";
  }

  private position(): number {
    const first = this.firstPosition;
    this.firstPosition = -1;
    return first < 0 ? this.parser.offset : first;
  }

  private descend(): void {
    const { parser } = this;
    parser.expressionDepth++;
    if (parser.expressionDepth > NESTING_LIMIT)
      throw new Malformed(new Failure("limit", parser.outerStart, nestingMessage("expressions")));
  }

  private asCondition(expression: Expression): Expression {
    if (!isArithmetic(expression)) return expression;
    throw this.parser.malformed(
      "arithmetic is no condition until it is compared, and a name that holds a - needs a placeholder with quotes",
    );
  }

  private asValue(expression: Expression): Expression {
    const { kind } = expression;
    if (kind === "name" || kind === "text" || isArithmetic(expression)) return expression;
    throw this.parser.malformed("a condition is no value");
  }
}

export function isArithmetic(expression: Expression): boolean {
  const { kind } = expression;
  return kind === "chain" || kind === "negative" || kind === "min" || kind === "max";
}

export function isNumeric(comparator: string): boolean {
  return comparator.startsWith("<") || comparator.startsWith(">");
}
