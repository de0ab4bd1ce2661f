import type { Input } from "../../base/input.js";
import { isUtf8 } from "../../base/utf8.js";
import type { Value, Writer } from "../escape/writer.js";
import { labelOf } from "../evaluate/expander.js";
import type { Placeholder } from "../syntax/nodes.js";
import { Emitter } from "./emitter.js";
import type { FastPath } from "./fast-path.js";
import type { Template } from "./template.js";

/** Writes a file, through the writer for its format. */
export class FileEmitter extends Emitter {
  /** Whether the writer must see each value, to escape it or to guard a merge. */
  guardsValues = false;
  isMerging = false;
  isUtf16 = false;
  fastPath: FastPath | undefined = undefined;
  private readonly writer: Writer;

  constructor(writer: Writer) {
    super();
    this.writer = writer;
  }

  /** @hot */
  text(input: Input, start: number, end: number, isActive: boolean): number {
    for (let offset = start; isActive && offset < end; offset = input.windowEnd) {
      input.reveal(offset);
      const stop = Math.min(end, input.windowEnd);
      this.writer.text(input.window, offset - input.windowStart, stop - input.windowStart);
    }
    return end;
  }

  /** @hot */
  value(template: Template, placeholder: Placeholder, bytes: Buffer): void {
    if (this.isUtf16 && !isUtf8(bytes)) {
      const message = `${labelOf(placeholder)} is not UTF-8, so it cannot be written as UTF-16`;
      template.error(placeholder.start, "encoding", message);
    } else if (this.guardsValues) {
      this.guard(template, placeholder, bytes);
    } else {
      this.literal(bytes);
    }
  }

  literal(bytes: Buffer): void {
    this.writer.text(bytes, 0, bytes.length);
  }

  separator(template: Template, offset: number, bytes: Buffer): void {
    if (!this.isMerging) return this.literal(bytes);
    this.writer.value(valueAt(template, offset, () => "the text of join", bytes, false));
  }

  override removal(template: Template, offset: number, key: Buffer): void {
    this.writer.remove(valueAt(template, offset, () => "@remove", key, false));
  }

  override runAhead(input: Input, start: number, searched: number): number {
    const { fastPath } = this;
    return fastPath === undefined ? start : fastPath.run(input, start, searched);
  }

  override finish(_template: Template): void {
    this.writer.finish();
  }

  private guard(template: Template, placeholder: Placeholder, bytes: Buffer): void {
    let escapingFilter = "";
    let isIndented = false;
    for (const { filter } of placeholder.filters) {
      if (filter.escapes) escapingFilter = filter.name;
      if (filter.name === "indent") isIndented = true;
    }
    const value = valueAt(
      template,
      placeholder.start,
      () => labelOf(placeholder),
      bytes,
      isIndented,
    );
    if (escapingFilter === "") this.writer.value(value);
    else this.writer.filtered(value, escapingFilter);
  }
}

function valueAt(
  template: Template,
  offset: number,
  label: () => string,
  bytes: Buffer,
  isIndented: boolean,
): Value {
  return {
    bytes,
    isIndented,
    refuse: (reason) => template.error(offset, "unsafe-value", `${label()}: ${reason}`),
    warn: (doubt) => template.warn(offset, "merge", `${label()}: ${doubt}`),
  };
}
