import { hex, parseDigits } from "../../base/text.js";

const PREFIX = ".tmplexec-";
const SUFFIX = ".tmp";

/** What the temporary names of one stage start with. */
export function newStem(pid: number): string {
  return `${PREFIX}${pid}-${hex(Math.floor(Math.random() * 0x7fffffff), 8)}-`;
}

export function temporaryName(stem: string, index: number): string {
  return stem + String(index) + SUFFIX;
}

export function isTemporaryName(name: string): boolean {
  return name.startsWith(PREFIX) && name.endsWith(SUFFIX);
}

export function pidInTemporaryName(name: string): number {
  return parseDigits(name.slice(PREFIX.length).split("-")[0]!, 10);
}
