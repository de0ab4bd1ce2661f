/** The format of `docker run --env-file`: one variable a line, and the value verbatim. */
import { EQUALS, HASH, isSpace, LF } from "../base/ascii.js";
import { containsAny } from "../base/text.js";
import { Cursor } from "../template/syntax/cursor.js";
import type { EnvFile } from "./env-file.js";

export function readRaw(file: EnvFile): void {
  const cursor = new Cursor(file.document.input);
  for (cursor.skipWhile(isSpace); cursor.peek() >= 0; cursor.skipWhile(isSpace)) {
    const start = cursor.offset;
    const isComment = cursor.peek() === HASH;
    const key = cursor.readWhile((byte) => byte !== EQUALS && byte !== LF);
    const hasValue = cursor.skip("=");
    const valueStart = cursor.offset;
    cursor.offset = file.lineEnd(valueStart);
    if (isComment || !file.checkEncoding(start, valueStart, "the key")) continue;
    if (key === "" || containsAny(key, " \t")) {
      file.error(
        start,
        "invalid-env-file",
        "a key cannot be empty or hold a space; write KEY=value",
      );
      file.loseWords(start, valueStart);
    } else if (!hasValue) {
      file.inherit(key);
    } else {
      file.checkEncoding(valueStart, cursor.offset, `the value of ${key}`);
      file.define(start, key, file.text.subarray(valueStart, cursor.offset));
    }
  }
}
