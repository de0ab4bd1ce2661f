/** PHP, XML and JSON under other names. They are no line files, so only a line of its own can be replaced. */
import { containsAny, indexOfAny, wordsOf } from "../../base/text.js";
import { type TextFile, WHOLE_TEMPLATE } from "../text-file.js";
import { balance, count, endsInOneOf, type Line, outsideQuotes, syntaxOf } from "./line.js";
import { type Setting, Shape } from "./shape.js";

export class Code extends Shape {
  private readonly language: string;

  constructor(language: string) {
    super();
    this.language = language;
  }

  override readKind(line: Line): void {
    line.kind = "setting";
  }

  /** A key is all that stands before the value: `define('NAME'`, or `<add key="name" value`. */
  override readKey(line: Line, _isInSection: boolean): void {
    const syntax = outsideQuotes(line.text);
    let length = indexOfAny(syntax, this.language === "JSON" ? ":" : "=,");
    if (this.language === "XML") {
      const words = syntax.slice(0, Math.max(0, syntax.lastIndexOf("="))).toLowerCase();
      const isName = words === "" || ["key", "name", "id"].some((name) => words.endsWith(name));
      length = isName ? syntax.length : words.length;
    }
    line.nameStart = line.textStart;
    line.nameEnd = line.textStart + length;
  }

  override keyOf(bytes: Buffer, line: Line): string {
    return wordsOf(super.keyOf(bytes, line)).join("");
  }

  override punctuation(text: string): string {
    const syntax = syntaxOf(text);
    const ending = endsInOneOf(syntax, ";,>") ? syntax.slice(-1) : "";
    return `${count(syntax, ";<")} ${depthOf(syntax)}${ending}`;
  }

  override allowsChange(output: TextFile, { wanted, found }: Setting): boolean {
    const old = found[0]!;
    const syntax = syntaxOf(old.text);
    const isXml = this.language === "XML";
    const above = output.text(0, old.start);
    const isAllowed =
      found.length === 1 &&
      wanted.length === 1 &&
      depthOf(syntax) === 0 &&
      (isXml
        ? syntax.endsWith("/>") && wanted[0]!.text.endsWith("/>")
        : this.language === "JSON" || endsInOneOf(syntax, ";,")) &&
      this.punctuation(old.text) === this.punctuation(wanted[0]!.text) &&
      above.lastIndexOf(isXml ? "<!--" : "/*") <= above.lastIndexOf(isXml ? "-->" : "*/");
    if (!isAllowed) output.error(old.textStart, this.refusal());
    return isAllowed;
  }

  override checkAbsent(
    output: TextFile,
    setting: Setting,
    _others: Line[],
    _replaces: boolean,
  ): void {
    if (setting.wanted.length === 0 && !output.hasErrors) output.error(0, this.refusal());
  }

  override checkNew(update: TextFile, line: Line, _isAsked: boolean): void {
    if (!update.hasErrors) update.error(line.textStart, this.refusal());
  }

  private refusal(): string {
    const advice = this.language === "JSON" ? "make the rendering a JSON object" : WHOLE_TEMPLATE;
    return `the file is ${this.language}, where @merge can only replace a line that holds one whole setting; ${advice}`;
  }
}

/** "PHP", "XML", "JSON", or "" for a file of settings. */
export function languageOf(old: Line[]): string {
  if (old.length === 0) return "";
  const { text } = old[0]!;
  if (text.startsWith("<?php")) return "PHP";
  if (text.startsWith("<?") || text.startsWith("<!")) return "XML";
  if (text === "[" || text.startsWith("[{")) return "JSON";
  // Apache's files have tags too, but their arguments have no names, and other lines stand between.
  const isElement = text.startsWith("<") && (text.includes('="') || !text.includes(" "));
  return isElement && old.every((line) => containsAny(line.text, "<>")) ? "XML" : "";
}

function depthOf(syntax: string): number {
  return balance(syntax, "{[(", "}])");
}
