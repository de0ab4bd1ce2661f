/** Random JSON text. Each function takes a generator from random.ts. */

const STRING_PARTS = [
  ..."aZ0 /*,:{}[]#'é漢😀\x7f\u2028",
  ...String.raw`\" \\ \/ \b \f \n \r \t \u00e9 \u001F \ud83d\ude00 //`.split(" "),
];
const HALF_PAIRS = ["\\ud83d", "\\uDE00"];
const LITERALS = "true false null 0 -0 7 -12 1.10 0.5e3 1E+2 2e-02 12345678901234567890".split(" ");
const SPACES = ["", "", "", " ", "\n", "\r\n", "\t"];
const COMMENTS = ["/**/", '/* " * / \n **/', "// ] */\n", "//\r\n"];
const DAMAGE = [...'{}[],:"\\/*-+.eE01u \n\t\0\fx', "true", "\\u12"];

/** The tokens of a valid document in which no object has a key twice. */
export function jsonTokens(dice, depth = 4, kind = dice.below(depth === 0 ? 2 : 4)) {
  if (kind === 0) return [dice.pick(LITERALS)];
  if (kind === 1) return [`"${dice.text([...STRING_PARTS, ...HALF_PAIRS], 6)}"`];
  const children = dice.list(dice.below(4), (index) => [
    ...(index > 0 ? [","] : []),
    ...(kind === 3 ? [`"${dice.text(STRING_PARTS, 3)}${index}"`, ":"] : []),
    ...jsonTokens(dice, depth - 1),
  ]);
  return kind === 3 ? ["{", ...children.flat(), "}"] : ["[", ...children.flat(), "]"];
}

/** The tokens with white space between them, and if asked comments and trailing commas. */
export function spaced(dice, tokens, hasComments = false) {
  const gap = () => dice.text(hasComments ? [...SPACES, ...COMMENTS] : SPACES, 2);
  const followsLastItem = (index) =>
    "]}".includes(tokens[index]) && !"[{".includes(tokens[index - 1]);
  const comma = (index) => (hasComments && followsLastItem(index) && dice.below(2) ? "," : "");
  return tokens.map((token, index) => comma(index) + gap() + token).join("") + gap();
}

/** The text with one small edit. */
export function damaged(dice, text) {
  const characters = [...text];
  characters.splice(dice.below(characters.length + 1), dice.below(2), dice.text(DAMAGE, 1));
  return characters.join("");
}

/** Half a surrogate pair has no UTF-8, so it becomes U+FFFD as it would in any file Node writes. */
export function parseWellFormed(text) {
  return JSON.parse(text, (_, value) => (typeof value === "string" ? value.toWellFormed() : value));
}
