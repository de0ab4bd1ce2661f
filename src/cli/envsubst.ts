/** The command line of GNU envsubst. */
import { type Drain, Output } from "../base/output.js";
import { Refusal } from "../base/refusal.js";
import { CHUNK_SIZE } from "../base/spool.js";
import { NO_BYTES, toBytes } from "../base/text.js";
import { type FileSystem, STDIN, STDOUT } from "../host/file-system.js";
import { readChunks, writeAll, writeText } from "../host/io.js";
import { Envsubst } from "../template/render/envsubst.js";
import { valueInEntries } from "../variables/environment.js";
import { Store } from "../variables/store.js";
import { VERSION } from "./version.js";

const HELP = `Usage: envsubst [OPTION] [SHELL-FORMAT]

Copies stdin to stdout, with each $NAME and \${NAME} replaced by its value, or by
nothing if it is unset. With SHELL-FORMAT, only the names in it are replaced.

  -v, --variables  print the names in SHELL-FORMAT, and read nothing
  -h, --help       print this help
  -V, --version    print the version

This is tmplexec, standing in for GNU envsubst.
`;

const LONG_OPTIONS: string[] = ["variables", "help", "version"];
const LETTERS = "vhV";

export function runEnvsubst(files: FileSystem, args: string[], environment: string[]): void {
  const formats: string[] = [];
  const letters = readOptions(
    args,
    formats,
    valueInEntries(environment, "POSIXLY_CORRECT") !== undefined,
  );
  if (letters.includes("V")) return writeText(files, STDOUT, `envsubst (tmplexec) ${VERSION}\n`);
  if (letters.includes("h")) return writeText(files, STDOUT, HELP);
  if (formats.length > 1) throw misuse("too many arguments");
  const names = formats.length === 0 ? [] : namesIn(formats[0]!);
  if (letters.includes("v")) {
    if (formats.length === 0) throw misuse("--variables needs a SHELL-FORMAT");
    return writeText(files, STDOUT, names.map((name) => `${name}\n`).join(""));
  }
  const store = new Store(files, environment, false);
  const selected = new Set<string>(names);
  const output = outputTo((chunk) => writeAll(files, STDOUT, chunk));
  const envsubst = new Envsubst(output, (name) => {
    if (formats.length > 0 && !selected.has(name)) return undefined;
    return store.inherited(name) ?? NO_BYTES;
  });
  readChunks(files, STDIN, Buffer.alloc(CHUNK_SIZE), (chunk) => {
    envsubst.feed(chunk);
    output.flush();
  });
  envsubst.finish();
  output.flush();
}

/** Returns the options as letters, and adds the other arguments to `formats`. */
function readOptions(args: string[], formats: string[], stopsAtArgument: boolean): string {
  let letters = "";
  let takesOptions = true;
  for (const word of args) {
    if (!takesOptions || !word.startsWith("-") || word === "-") {
      formats.push(word);
      if (stopsAtArgument) takesOptions = false;
    } else if (word === "--") {
      takesOptions = false;
    } else if (word.startsWith("--")) {
      const matches = LONG_OPTIONS.filter((name) => name.startsWith(word.slice(2)));
      if (matches.length !== 1) throw misuse(`unknown or ambiguous option ${word.split("=")[0]!}`);
      letters += LETTERS.charAt(LONG_OPTIONS.indexOf(matches[0]!));
    } else {
      letters += word.slice(1);
    }
  }
  const unknown = letters.split("").find((letter) => !LETTERS.includes(letter));
  if (unknown !== undefined) throw misuse(`unknown option -${unknown}`);
  return letters;
}

function namesIn(format: string): string[] {
  const names: string[] = [];
  const envsubst = new Envsubst(
    outputTo(() => {}),
    (name) => {
      names.push(name);
      return undefined;
    },
  );
  envsubst.feed(toBytes(format));
  envsubst.finish();
  return names;
}

function outputTo(drain: Drain): Output {
  return new Output(Buffer.alloc(CHUNK_SIZE), drain);
}

/** Not a usage error in our sense: GNU envsubst exits with 1. */
function misuse(message: string): Refusal {
  return new Refusal("command", `envsubst: ${message}`);
}
