/** DNS questions and replies, as in RFC 1035. Nothing in a reply is taken on trust. */
import { byteAt, lowerAscii, toBytes, toText } from "../../base/text.js";
import { spellIpv6 } from "../../formats/url-address.js";

export const TYPE_A = 1;
export const TYPE_AAAA = 28;

const HEADER_SIZE = 12;
const IS_REPLY = 0x8000;
const IS_TRUNCATED = 0x0200;
const WANTS_RECURSION = 0x0100;
const REPLY_CODE = 0x000f;
const NO_SUCH_NAME = 3;
const CLASS_INTERNET = 1;
const FIRST_POINTER = 0xc0;

export interface Reply {
  /** "foreign" is no reply to this question. An "answer" with no addresses says that there are none. */
  readonly kind: "answer" | "truncated" | "failure" | "foreign";
  readonly addresses: string[];
}

export function isDnsName(name: string): boolean {
  return name.length <= 253 && name.split(".").every((label) => label !== "" && label!.length < 64);
}

export function writeQuestion(id: number, name: string, type: number): Buffer {
  let text = `${word(id)}${word(WANTS_RECURSION)}${word(1)}\0\0\0\0\0\0`;
  for (const label of name.split(".")) text += `${String.fromCharCode(label.length)}${label}`;
  return toBytes(`${text}\0${word(type)}${word(CLASS_INTERNET)}`);
}

/** Over TCP, a message follows its size. */
export function framed(message: Buffer): Buffer {
  return toBytes(`${word(message.length)}${toText(message)}`);
}

/** Undefined until all of the message has come. */
export function unframed(stream: Buffer): Buffer | undefined {
  const end = 2 + wordAt(stream, 0);
  return stream.length < 2 || stream.length < end ? undefined : stream.subarray(2, end);
}

export function readReply(question: Buffer, bytes: Buffer): Reply {
  const addresses: string[] = [];
  const flags = wordAt(bytes, 2);
  if (bytes.length < HEADER_SIZE || wordAt(bytes, 0) !== wordAt(question, 0))
    return { kind: "foreign", addresses };
  if ((flags & IS_REPLY) === 0) return { kind: "foreign", addresses };
  const code = flags & REPLY_CODE;
  if (code !== 0 && code !== NO_SUCH_NAME) return { kind: "failure", addresses };
  if ((flags & IS_TRUNCATED) !== 0) return { kind: "truncated", addresses };
  const asked = lowerAscii(toText(question.subarray(HEADER_SIZE)));
  if (lowerAscii(toText(bytes.subarray(HEADER_SIZE, question.length))) !== asked)
    return { kind: "foreign", addresses };

  // Aliases need no following: a server that resolves for us adds the addresses that they lead to.
  let at = question.length;
  for (let left = wordAt(bytes, 6); left > 0; left--) {
    const fields = endOfName(bytes, at);
    const data = fields + 10;
    const size = wordAt(bytes, fields + 8);
    at = data + size;
    if (data > bytes.length || at > bytes.length) return { kind: "failure", addresses: [] };
    const type = wordAt(bytes, fields);
    if (type === TYPE_A && size === 4)
      addresses.push([0, 1, 2, 3].map((i) => `${byteAt(bytes, data + i!)}`).join("."));
    if (type === TYPE_AAAA && size === 16)
      addresses.push(spellIpv6([0, 2, 4, 6, 8, 10, 12, 14].map((i) => wordAt(bytes, data + i!))));
  }
  return { kind: "answer", addresses };
}

function endOfName(bytes: Buffer, start: number): number {
  let at = start;
  while (byteAt(bytes, at) > 0 && byteAt(bytes, at) < FIRST_POINTER) at += byteAt(bytes, at) + 1;
  return at + (byteAt(bytes, at) === 0 ? 1 : 2);
}

function word(value: number): string {
  return String.fromCharCode(value >> 8) + String.fromCharCode(value & 255);
}

function wordAt(bytes: Buffer, at: number): number {
  return byteAt(bytes, at) * 256 + byteAt(bytes, at + 1);
}
