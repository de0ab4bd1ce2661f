/** IP addresses as text. Each reader gives an address's one usual spelling, or "" if it is none. */
import { isDigit } from "../base/ascii.js";
import { everyCode, hex, parseDigits } from "../base/text.js";

/** Either family, with no brackets. */
export function readAddress(text: string): string {
  return text.includes(":") ? readIpv6(text) : readIpv4(text);
}

/** As `inet_aton` and URLs have it, so `127.1` and `0x7f000001` are addresses too. */
export function readIpv4(text: string): string {
  const parts = text.split(".");
  if (parts.length > 4) return "";
  let value = 0;
  for (let i = 0; i < parts.length; i++) {
    const part = readIpv4Part(parts[i]!);
    const isLast = i === parts.length - 1;
    if (part < 0 || part >= (isLast ? 256 ** (4 - i) : 256)) return "";
    value += isLast ? part : part * 256 ** (3 - i);
  }
  return `${value >>> 24}.${(value >>> 16) & 255}.${(value >>> 8) & 255}.${value & 255}`;
}

/** A host that does is an IPv4 address or a mistake, and never a name. */
export function endsInNumber(host: string): boolean {
  const last = host.slice(host.lastIndexOf(".") + 1);
  return last !== "" && (everyCode(last, isDigit) || readIpv4Part(last) >= 0);
}

function readIpv4Part(text: string): number {
  if (text.startsWith("0x") || text.startsWith("0X")) return parseDigits(`0${text.slice(2)}`, 16);
  return parseDigits(text, text.startsWith("0") ? 8 : 10);
}

export function readIpv6(text: string): string {
  const halves = text.split("::");
  if (halves.length > 2) return "";
  const hasGap = halves.length === 2;
  const groups = readGroups(halves[0]!, !hasGap);
  const tail = readGroups(hasGap ? halves[1]! : "", true);
  const missing = 8 - groups.length - tail.length;
  if (groups.includes(-1) || tail.includes(-1) || (hasGap ? missing < 1 : missing !== 0)) return "";
  for (let i = 0; i < missing; i++) groups.push(0);
  return spellIpv6(groups.concat(tail));
}

/** Holds -1 for what is no group. The last two groups of an address may be spelt as IPv4. */
function readGroups(text: string, endsAddress: boolean): number[] {
  const groups: number[] = [];
  if (text === "") return groups;
  const parts = text.split(":");
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i]!;
    if (endsAddress && i === parts.length - 1 && part !== "" && readIpv4(part) === part) {
      const bytes = part.split(".").map((byte) => parseDigits(byte!, 10));
      groups.push(bytes[0]! * 256 + bytes[1]!);
      groups.push(bytes[2]! * 256 + bytes[3]!);
    } else groups.push(part.length > 4 ? -1 : parseDigits(part, 16));
  }
  return groups;
}

/** The first of the longest runs of two or more zeros is left out. */
export function spellIpv6(groups: number[]): string {
  let gapEnd = 0;
  let gapLength = 1;
  let run = 0;
  const words: string[] = [];
  for (let i = 0; i < groups.length; i++) {
    const group = groups[i]!;
    run = group === 0 ? run + 1 : 0;
    if (run > gapLength) {
      gapLength = run;
      gapEnd = i + 1;
    }
    const width = group > 0xfff ? 4 : group > 0xff ? 3 : group > 0xf ? 2 : 1;
    words.push(hex(group, width).toLowerCase());
  }
  if (gapEnd === 0) return words.join(":");
  return `${words.slice(0, gapEnd - gapLength).join(":")}::${words.slice(gapEnd).join(":")}`;
}
