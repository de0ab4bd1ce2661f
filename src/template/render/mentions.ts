import type { Document } from "../../diagnostics/document.js";
import type { Placeholder, Tag, Word } from "../syntax/nodes.js";
import type { Scope } from "../evaluate/scope.js";
import type { Usage } from "./usage.js";

/** Tells `--list-vars` of every variable in one file's placeholders and tags, evaluated or not. */
export class Mentions {
  private readonly usage: Usage;
  private readonly document: Document;
  private readonly scope: Scope;
  private readonly loopNames: string[];

  constructor(usage: Usage, document: Document, scope: Scope, loopNames: string[]) {
    this.usage = usage;
    this.document = document;
    this.scope = scope;
    this.loopNames = loopNames;
  }

  addPlaceholder(placeholder: Placeholder): void {
    this.addName(placeholder.name, placeholder.start);
    for (const word of placeholder.operands) this.addWord(word);
  }

  addTag(tag: Tag): void {
    if (tag.loopNames.length === 2) {
      const isSet = this.scope.namesWithPrefix(tag.name).length > 0;
      this.usage.mention(`${tag.name}*`, isSet, this.document, tag.start);
    } else if (tag.name !== "") {
      this.addName(tag.name, tag.start);
    }
    this.addWord(tag.comparand);
    this.addWord(tag.split);
    this.addWord(tag.join);
  }

  private addWord(word: Word | undefined): void {
    if (word === undefined) return;
    for (const placeholder of word.placeholders) this.addPlaceholder(placeholder);
  }

  private addName(name: string, offset: number): void {
    if (this.loopNames.includes(name)) return;
    const isSet = this.scope.variables.has(name) || this.scope.fallbacks.has(name);
    this.usage.mention(name, isSet, this.document, offset);
  }
}
