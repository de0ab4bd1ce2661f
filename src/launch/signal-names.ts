import { parseDigits } from "../base/text.js";

export const NO_SIGNAL = -1;

/** Linux's, from 1 on, the same on amd64 and arm64. */
const NAMES =
  "HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT " +
  "CHLD CONT STOP TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS";
/** As glibc, Docker and `kill -l` count them. */
const RTMIN = 34;
const RTMAX = 64;

/** The signal that `HUP`, `SIGHUP`, `hup`, `1` or `RTMIN+3` means, or `NO_SIGNAL`. */
export function signalNumber(text: string): number {
  const digits = parseDigits(text, 10);
  if (digits >= 0) return within(digits, 1);
  const upper = text.toUpperCase();
  const name = upper.startsWith("SIG") ? upper.slice(3) : upper;
  if (name === "RTMIN") return RTMIN;
  if (name === "RTMAX") return RTMAX;
  const offset = parseDigits(name.slice("RTMIN+".length), 10);
  if (offset >= 0 && name.startsWith("RTMIN+")) return within(RTMIN + offset, RTMIN);
  if (offset >= 0 && name.startsWith("RTMAX-")) return within(RTMAX - offset, RTMIN);
  return within(NAMES.split(" ").indexOf(name) + 1, 1);
}

export function signalName(signal: number): string {
  const names = NAMES.split(" ");
  return signal >= 1 && signal <= names.length ? `SIG${names[signal - 1]!}` : `signal ${signal}`;
}

function within(signal: number, lowest: number): number {
  return signal >= lowest && signal <= RTMAX ? signal : NO_SIGNAL;
}
