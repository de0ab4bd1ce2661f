import type { Output } from "../../base/output.js";
import { type DataWriter, type Value, Writer } from "./writer.js";

/**
 * Guards a JSON or YAML rendering that is merged. Every value is escaped for its place, but without
 * `--auto-escape` one that can stand unquoted does so, as it would in any other output.
 */
export class DataMergeWriter extends Writer {
  private readonly escaper: DataWriter;
  private readonly autoEscapes: boolean;

  constructor(output: Output, escaper: DataWriter, autoEscapes: boolean) {
    super(output);
    this.escaper = escaper;
    this.autoEscapes = autoEscapes;
  }

  override text(bytes: Buffer, start: number, end: number): void {
    this.escaper.text(bytes, start, end);
  }

  override value(value: Value): void {
    this.escaper.keepsSpelling = !this.autoEscapes;
    this.escaper.value(value);
  }

  override filtered(value: Value, filter: string): void {
    this.escaper.keepsSpelling = true;
    if (filter === "raw") this.text(value.bytes, 0, value.bytes.length);
    else this.escaper.value(value);
  }

  override finish(): void {
    this.escaper.finish();
  }
}
