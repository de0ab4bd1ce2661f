import { isSpace } from "../../base/ascii.js";
import { VARIABLES_FILE_LIMIT } from "../../base/limits.js";
import { codeAt, toText } from "../../base/text.js";
import { failureOf } from "../../host/errors.js";
import type { FileSystem } from "../../host/file-system.js";
import { readFile } from "../../host/io.js";

/** Files in /proc, /sys and /etc. Any of them may be missing or hidden, and then holds nothing. */
export class SystemFiles {
  private readonly files: FileSystem;

  constructor(files: FileSystem) {
    this.files = files;
  }

  lines(path: string): string[] {
    let text = "";
    failureOf(() => {
      text = toText(readFile(this.files, path, VARIABLES_FILE_LIMIT));
    });
    return text.split("\n").filter((line) => line !== "");
  }

  subdirectories(path: string): string[] {
    const names: string[] = [];
    failureOf(() =>
      this.files.list(path, (name, kind) => {
        if (kind === "directory") names.push(name);
      }),
    );
    return names;
  }
}

export function wordsOf(line: string): string[] {
  const words: string[] = [];
  let start = 0;
  for (let i = 0; i <= line.length; i++) {
    if (i < line.length && !isSpace(codeAt(line, i))) continue;
    if (i > start) words.push(line.slice(start, i));
    start = i + 1;
  }
  return words;
}
