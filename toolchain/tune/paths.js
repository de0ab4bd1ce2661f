// scriptc names each embedded module by its absolute path. This takes the clone's own directory out
// of those names, so that every clone builds the same executable.
import { deflateRawSync, inflateRawSync } from "node:zlib";

const octal = (character) => character.charCodeAt(0).toString(8).padStart(3, "0");
const escape = (bytes) =>
  bytes
    .toString("latin1")
    .replace(/["\\?]/g, "\\$&")
    .replace(/[^ -~]/g, (character) => `\\${octal(character)}`);
const unescape = (text) =>
  Buffer.from(
    text.replace(/\\(?:(\d{3})|(.))/g, (_, digits, character) =>
      digits ? String.fromCharCode(parseInt(digits, 8)) : character,
    ),
    "latin1",
  );

/** A CommonJS module comes with an ES module that requires it by name, compressed if it is long. */
function shortenWrappers(program, root) {
  const rawSizes = new Map();
  const SIZE = /(sizeof (sc_npm_esm_\d+) - 1, )(\d+)/g;
  for (const [, , name, size] of program.matchAll(SIZE)) rawSizes.set(name, Number(size));
  return program
    .replace(
      /^(static const char (sc_npm_esm_\d+)\[\] = \n)((?: {4}".*\n)+)/gm,
      (_, head, name, lines) => {
        const stored = unescape(lines.replace(/^ {4}"|";?\n/gm, ""));
        const source = (rawSizes.get(name) ? inflateRawSync(stored) : stored).toString();
        const shortened = Buffer.from(
          source.replaceAll(JSON.stringify(`${root}/`).slice(0, -1), '"/'),
        );
        rawSizes.set(name, shortened.length);
        return `${head}    "${escape(deflateRawSync(shortened, { level: 9 }))}";\n`;
      },
    )
    .replace(SIZE, (_, before, name) => before + rawSizes.get(name));
}

export function withoutRoot(program, root) {
  const modules = `"${escape(Buffer.from(root))}/node_modules/`;
  // A string of the program's own states its length, and its array's.
  const LITERAL =
    /data\[\d+\](; \} sc_lit_\d+ =\n {4}\{ SIZE_MAX, )\d+, \d+, "(\/node_modules\/.*)"/g;
  return shortenWrappers(program, root)
    .replaceAll(modules, '"/node_modules/')
    .replace(LITERAL, (_, middle, text) => {
      const { length } = unescape(text);
      return `data[${length + 1}]${middle}${length}, ${length}, "${text}"`;
    });
}
