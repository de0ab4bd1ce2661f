/** GNU envsubst's scanning: `$N` and `${N}`, with no escapes and no errors, as a stream. */
import { DOLLAR, isNamePart, isNameStart, LEFT_BRACE, RIGHT_BRACE } from "../../base/ascii.js";
import type { Output } from "../../base/output.js";
import { toBytes } from "../../base/text.js";

/** A reference's replacement, or undefined to leave it as written. */
export type Substitute = (name: string) => Buffer | undefined;

export class Envsubst {
  private readonly output: Output;
  private readonly substitute: Substitute;
  /** What has been read of a reference, which may span chunks: "", "$" or "${", and a name. */
  private opener = "";
  private name = "";

  constructor(output: Output, substitute: Substitute) {
    this.output = output;
    this.substitute = substitute;
  }

  feed(chunk: Buffer): void {
    let index = 0;
    while (index < chunk.length) {
      index = this.opener === "" ? this.copyText(chunk, index) : this.readReference(chunk, index);
    }
  }

  finish(): void {
    if (this.opener !== "") this.endReference(false);
  }

  private copyText(chunk: Buffer, start: number): number {
    const found = chunk.indexOf(DOLLAR, start);
    const dollar = found < 0 ? chunk.length : found;
    this.output.write(chunk, start, dollar);
    if (dollar < chunk.length) this.opener = "$";
    return dollar + 1;
  }

  /** Returns where scanning goes on, which is at the byte that broke the match, if one did. */
  private readReference(chunk: Buffer, start: number): number {
    if (this.opener === "$" && this.name === "" && chunk[start]! === LEFT_BRACE) {
      this.opener = "${";
      return start + 1;
    }
    let end = start;
    if (this.name !== "" || isNameStart(chunk[start]!)) {
      while (end < chunk.length && isNamePart(chunk[end]!)) end++;
      this.name += chunk.toString("latin1", start, end);
    }
    if (end === chunk.length) return end;
    const isClosed = this.opener === "${" && this.name !== "" && chunk[end]! === RIGHT_BRACE;
    this.endReference(isClosed);
    return isClosed ? end + 1 : end;
  }

  private endReference(isClosed: boolean): void {
    const isWhole = this.name !== "" && (isClosed || this.opener === "$");
    const value = isWhole ? this.substitute(this.name) : undefined;
    const bytes = value ?? toBytes(this.opener + this.name + (isClosed ? "}" : ""));
    this.output.write(bytes, 0, bytes.length);
    this.opener = "";
    this.name = "";
  }
}
