/** Options that are spelled or used in a way that their author is unlikely to mean. */
import { containsAny } from "../base/text.js";
import { closestName } from "../diagnostics/suggest.js";

/** What other tools call an option, and then our names for it. */
const OTHER_NAMES = [
  "output out",
  "output-dir out",
  "output-file out",
  "out-dir out",
  "outdir out",
  "dest out",
  "destination out",
  "env env-file set",
  "environment env-file set",
  "dotenv env-file",
  "var set",
  "define set",
  "values vars",
  "data vars",
  "ext suffix",
  "extension suffix",
  "in-place rewrite",
  "inplace rewrite",
  "ignore exclude",
  "timeout wait-timeout",
  "wait-for wait",
  "delims left-delim right-delim",
  "secrets secrets-dir secret-files",
  "no-unset undefined",
  "chmod mode",
  "debug verbose",
  "silent quiet",
];

/** A Dockerfile uses such words for the download, as in TMPLEXEC_VERSION and TMPLEXEC_SHA256. */
const DOWNLOAD_WORDS =
  " VERSION VER RELEASE TAG REF COMMIT SHA SHA1 SHA256 SHA256SUM SHA512 CHECKSUM SUM HASH DIGEST GPG URL REPO IMAGE ARCH BIN BINARY PATH HOME ";

/** Our names for what other tools call `name`. */
export function ourNamesFor(name: string): string[] {
  const row = OTHER_NAMES.find((names) => names.startsWith(`${name} `));
  return row === undefined || containsAny(name, " ") ? [] : row.split(" ").slice(1);
}

/** Those of `names` that were likely meant by `name`, which is none of them. */
export function guessNames(name: string, names: string[]): string[] {
  const ours = ourNamesFor(name);
  if (ours.length > 0) return ours;
  // The dashes count, so that a short name such as --ot gets a guess too.
  const closest = closestName(
    `--${name}`,
    names.map((known) => `--${known}`),
  );
  if (closest !== "") return [closest.slice(2)];
  return name.length < 3 ? [] : names.filter((known) => known.startsWith(name));
}

/**
 * Whether a variable with our prefix is another program's. `name` is what follows the prefix.
 * Kubernetes makes variables for each Service, also for one called tmplexec or tmplexec-demo.
 */
export function isOthersVariable(name: string): boolean {
  const words = name.split("_");
  return words.some(
    (word) => word === "PORT" || word === "SERVICE" || DOWNLOAD_WORDS.includes(` ${word} `),
  );
}

/** " (did you mean --a or --b?)", or "" for no names. */
export function suggest(names: string[], prefix: string): string {
  return names.length === 0 ? "" : ` (did you mean ${prefix}${names.join(` or ${prefix}`)}?)`;
}
