/** Random input for our own parsers: no crash, no hang, no value in a message, and both builds agree. */
import { expect } from "vitest";
import { COMMANDS } from "./run.js";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
export const SEEDS = Array.from(
  { length: Number(process.env.FUZZ_ROUNDS ?? 1) },
  (_, round) => SEED + round,
);
export const SECRET = "s3cret";
export const ENV = {
  A: `a${SECRET}`,
  B: `'${SECRET}": #é\n`,
  E: "",
  L: `${SECRET},b`,
  N: "2",
  REF: SECRET,
  P: `/${SECRET}/x.gz`,
  APP_X: SECRET,
};

export const words = (text) => text.split(" ");
export const NOISE = [
  " ",
  " ",
  "\n",
  "\r\n",
  "\t",
  "\0",
  "\xff",
  "\xc3\xa9",
  "\xe2\x80",
  "\xef\xbb\xbf",
];
export const ENV_PARTS = [
  ...words("A B K1 K2 = = = : export ' ' \" \" \\ \\0 101 \\n $ $$ ${ } :- + # x ` ${A} $U"),
  "\nK3=",
  '\nK4="',
  " #",
  ...NOISE,
];

export function runBoth(box, args, statuses = [0, 1]) {
  const [native, node] = [COMMANDS.native, COMMANDS.node].map((command) => {
    const { status, bytes, stderr } = box.exec([...command, ...args], ENV);
    return { status, stdout: bytes.toString("latin1"), stderr };
  });
  expect(native, args.join(" ")).toEqual(node);
  expect(statuses, native.stderr).toContain(native.status);
  expect(native.stderr).not.toMatch(new RegExp(`${SECRET}|a bug in tmplexec`));
  return native;
}

export const SYNTAXES = [
  "",
  "",
  "--bare",
  "--escape backslash",
  "--undefined keep",
  "--undefined ignore",
  "--undefined ignore --bare",
  "--left-delim __ --right-delim __",
  "--undefined empty --no-empty",
  "--only A,E",
  "--auto-escape",
  "--auto-escape --undefined keep",
  "--self-vars * --undefined keep",
  "--left-delim {{ --right-delim }}",
  "--left-delim { --right-delim } --escape backslash --bare",
  "--left-delim % --right-delim %",
];
