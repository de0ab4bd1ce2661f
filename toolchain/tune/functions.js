// The emitted C as a list of functions. scriptc writes one statement to a line, and names every
// value: sc_tN is a temporary, sc_l_* a local, sc_g_* a global and sc_f_* one of our functions.

export const RETAIN = String.raw`(?:sc_r?retain_\w+|scr_(?:str|arr|bytes|map|union|closure)_retain)`;
export const RELEASE = /^(sc_r?release_\w+|scr_[a-z]+_release)\((\w+)\);$/;
/** A direct call of one of our functions: its name and its arguments. */
export const CALL = /^(?:[\w *]+ = )?(sc_f_\w+)\((.*)\);$/;

/**
 * `pieces` are the functions and the text between them, in order. A function's lines have lost
 * their indentation, which `depth` keeps, and their comments.
 */
export function parse(program) {
  const pieces = program
    .split(/(^static [^\n]*\) \{(?: \/\*[^\n]*)?\n(?:[ \n][^\n]*\n|\w+:;\n)*?\}\n)/m)
    .map((text, index) => (index % 2 === 0 ? text : parseFunction(text)));
  const unread = pieces.filter((piece) => typeof piece === "string").join("");
  // A store that went unseen could let a reference be dropped while it is in use.
  const missed = /^static .*\bsc_f_\w+\(.*\{.*|^ .*(->sc_fld|\bsc_g)_\w+ = .*/m.exec(unread);
  if (missed) throw new Error(`scriptc's C is laid out in a way that is not known: ${missed[0]}`);
  return { pieces, functions: pieces.filter((piece) => typeof piece !== "string") };
}

function parseFunction(text) {
  const [head, ...body] = text.split("\n").slice(0, -2);
  const [, name, parameters] = /(\w+)\((.*?)\) \{/.exec(head);
  const lines = body.map((line) => ({
    depth: line.search(/\S|$/),
    code: line.replace(/ \/\*[^"]*$/, "").trim(),
  }));
  return { head, name, parameters: parameters.match(/\w+(?=,|$)/g) ?? [], lines };
}

export function print({ pieces }) {
  const printBody = (lines) =>
    lines.map(({ depth, code }) => (code ? `${" ".repeat(depth)}${code}\n` : "")).join("");
  return pieces
    .map((piece) =>
      typeof piece === "string" ? piece : `${piece.head}\n${printBody(piece.lines)}}\n`,
    )
    .join("");
}

/** The indexes of the lines that mention each temporary and local. */
export function mentionsIn(lines) {
  const mentions = new Map();
  lines.forEach(({ code }, index) => {
    for (const name of new Set(code.match(/\bsc_(?:t\d+|l_\w+)/g))) {
      if (!mentions.has(name)) mentions.set(name, []);
      mentions.get(name).push(index);
    }
  });
  return mentions;
}
