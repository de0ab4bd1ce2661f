// scriptc names each embedded module by its absolute path. This takes the clone's own directory out
// of those names, so that every clone builds the same executable.

const octal = (character) => character.charCodeAt(0).toString(8).padStart(3, "0");
const asC = (text) =>
  Buffer.from(text)
    .toString("latin1")
    .replace(/["\\?]/g, "\\$&")
    .replace(/[^ -~]/g, (character) => `\\${octal(character)}`);

/** A string of the program's own states its length, and its array's. */
const LITERAL =
  /data\[\d+\](; \} sc_lit_\d+ =\n {4}\{ SIZE_MAX, )\d+, \d+, "(\/node_modules\/.*)"/g;

export function withoutRoot(program, root) {
  return program
    .replaceAll(`"${asC(root)}/node_modules/`, '"/node_modules/')
    .replace(
      LITERAL,
      (_, middle, path) =>
        `data[${path.length + 1}]${middle}${path.length}, ${path.length}, "${path}"`,
    );
}
