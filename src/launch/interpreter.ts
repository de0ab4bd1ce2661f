/** What the kernel reads at the start of a program: the other program that it takes to run it. */
import { nameOf } from "../base/paths.js";
import { toText, trimBlanks } from "../base/text.js";
import type { FileSystem } from "../host/file-system.js";
import { readHead } from "../host/io.js";

/** Enough for a `#!` line, and for the loader's name in any ordinary ELF file. */
const HEAD_SIZE = 1000;
const PT_INTERP = 3;
/** Thin and universal Mach-O, for the Node builds on a Mac. */
const MACH_O_MARKS = "\xcf\xfa\xed\xfe\xca\xfe\xba\xbe";

/** A `hidden-script` has a byte order mark before its `#!`. */
export type ProgramFormat = "script" | "hidden-script" | "binary" | "unreadable" | "unknown";

export interface ProgramHead {
  readonly format: ProgramFormat;
  /** A script's interpreter or a binary's loader, or "". */
  readonly interpreter: string;
  /** The rest of a `#!` line. */
  readonly argument: string;
}

export function readProgramHead(files: FileSystem, path: string): ProgramHead {
  const head = readHead(files, path, HEAD_SIZE);
  if (head === undefined) return bare("unreadable");
  const start = head.toString("latin1", 0, Math.min(head.length, 5));
  if (start.startsWith("#!")) return parseScriptLine(toText(head).split("\n")[0]!.split("\0")[0]!);
  if (start.startsWith("\x7fELF")) {
    return { format: "binary", interpreter: findLoader(head), argument: "" };
  }
  if (start === "\xef\xbb\xbf#!") return bare("hidden-script");
  return bare(start.length > 4 && MACH_O_MARKS.includes(start.slice(0, 4)) ? "binary" : "unknown");
}

/** The program that a line such as `#!/usr/bin/env python3` has looked up on PATH, or "". */
export function programOfEnv({ interpreter, argument }: ProgramHead): string {
  if (nameOf(interpreter) !== "env") return "";
  const words = argument.split("\t").join(" ").split(" ");
  return words.find((word) => word !== "" && !word.startsWith("-") && !word.includes("=")) ?? "";
}

function bare(format: ProgramFormat): ProgramHead {
  return { format, interpreter: "", argument: "" };
}

function parseScriptLine(line: string): ProgramHead {
  const text = trimBlanks(line.slice(2));
  const interpreter = text.split(" ")[0]!.split("\t")[0]!;
  return { format: "script", interpreter, argument: trimBlanks(text.slice(interpreter.length)) };
}

/** The PT_INTERP of a little-endian 64-bit ELF file, or "" if `head` does not show one. */
function findLoader(head: Buffer): string {
  if (head.length < 64 || head[4]! !== 2 || head[5]! !== 1) return "";
  const entrySize = head.readUInt16LE(54);
  for (let i = 0; i < head.readUInt16LE(56); i++) {
    const entry = head.readUInt32LE(32) + i * entrySize;
    if (entry + 40 > head.length) break;
    if (head.readUInt32LE(entry) !== PT_INTERP) continue;
    const start = head.readUInt32LE(entry + 8);
    const end = start + head.readUInt32LE(entry + 32);
    return start < end && end <= head.length
      ? head.toString("latin1", start, end).split("\0")[0]!
      : "";
  }
  return "";
}
