/** A `--wait` value as messages show it: as written, less whatever may be a secret. */
import { isLetter, isNamePart, isOneOf } from "../base/ascii.js";
import { codeAt, everyCode, indexOfAny, lowerAscii } from "../base/text.js";
import { trimUrl } from "../formats/url.js";

const MASK = "\0";
const HIDDEN = "***";

/** The text need not be a valid URL, since the error that says so shows it too. Doubt hides more. */
export function labelOfUrl(written: string): string {
  const shape = maskPlaceholders(written);
  const slashes = shape.indexOf("://");
  const mayHaveCredentials =
    slashes === shape.indexOf(":") &&
    shape.charAt(slashes + "://".length) !== "/" &&
    shape.includes("@");
  if (pathScheme(written) !== "" && !mayHaveCredentials)
    return written.slice(0, indexOfAny(shape, "?#"));
  const start = slashes >= 0 && slashes < indexOfAny(shape, "?#;=@") ? slashes + "://".length : 0;
  return written.slice(0, start) + hideSecrets(written.slice(start), shape.slice(start));
}

/** "file" or "unix" for a URL that names a path, else "". */
export function pathScheme(url: string): string {
  const start = lowerAscii(trimUrl(url).slice(0, "file:/".length));
  return start === "file:/" || start === "unix:/" ? start.slice(0, -2) : "";
}

/** `written` is what follows the scheme. */
function hideSecrets(written: string, shape: string): string {
  const colon = indexOfAny(shape, ":");
  const equals = indexOfAny(shape, "=");
  // Some drivers take their settings after a `;`, or as `name=value` alone.
  const query = Math.min(indexOfAny(shape, "?#;"), equals < colon ? equals : shape.length);
  const at = shape.slice(0, query).lastIndexOf("@");
  const end = at + 1 + indexOfAny(shape.slice(at + 1, query), "=");
  const mayBeCutPassword =
    shape.slice(query).includes("@") && (at >= 0 || indexOfAny(shape, "/") > query);
  if (colon < query && (mayBeCutPassword || (at < 0 && !isPort(shape.slice(0, query), colon))))
    return `${written.slice(0, colon)}:${HIDDEN}`;
  // A user with no password may be a token.
  const secret = colon < at ? colon + 1 : at < indexOfAny(shape, "/") ? 0 : at;
  if (at < 0 || everyCode(shape.slice(secret, at), (code) => code === 0))
    return written.slice(0, end);
  return `${written.slice(0, secret)}${HIDDEN}${written.slice(at, end)}`;
}

/** Whether what follows the first colon is a port, or a part of an IPv6 address or a path. */
function isPort(shape: string, colon: number): boolean {
  if (indexOfAny(shape, "[/") < colon) return true;
  const rest = shape.slice(colon + 1);
  return everyCode(rest.slice(0, indexOfAny(rest, "/,")), (code) => !isLetter(code));
}

/** Blanks out placeholders, whose `:`, `?`, `#` and `@` are not the URL's. A default's text is. */
function maskPlaceholders(written: string): string {
  const pieces = written.split("${");
  for (let i = 1; i < pieces.length; i++) {
    const piece = pieces[i]!;
    let end = 0;
    while (isNamePart(codeAt(piece, end))) end++;
    if (piece.charAt(end) === ":") end++;
    if (!isOneOf(codeAt(piece, end), "-+=")) end = indexOfAny(piece, "}");
    const masked = Math.min(end + 1, piece.length);
    pieces[i] = MASK.repeat("${".length + masked) + piece.slice(masked);
  }
  return pieces.join("");
}
