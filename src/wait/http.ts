/** As much of HTTP as a wait or a reload needs. It is done by hand so that each address can be tried. */
import { parseDigits } from "../base/text.js";

const LONGEST_HEAD = 16 * 1024;
const SWITCHING_PROTOCOLS = 101;

export const STILL_TO_COME = 0;
export const NOT_HTTP = -1;

export interface Page {
  /** The Host header. */
  readonly authority: string;
  /** `user:password` in base64, or "". */
  readonly credentials: string;
  /** The path and the query. */
  readonly resource: string;
}

export function writeRequest(method: string, { resource, authority, credentials }: Page): string {
  const authorization = credentials === "" ? "" : `Authorization: Basic ${credentials}\r\n`;
  const length = method === "POST" ? "Content-Length: 0\r\n" : "";
  return `${method} ${resource} HTTP/1.1\r\nHost: ${authority}\r\nUser-Agent: tmplexec\r\nAccept: */*\r\n${authorization}${length}Connection: close\r\n\r\n`;
}

/** The final status in what has come so far, `STILL_TO_COME` or `NOT_HTTP`. */
export function readStatus(head: string): number {
  for (const response of head.split("\r\n\r\n")) {
    if (response.length < "HTTP/1.1 200".length) break;
    const status = response.startsWith("HTTP/1.") ? parseDigits(response.slice(9, 12), 10) : -1;
    if (status < 100) return NOT_HTTP;
    if (status >= 200 || status === SWITCHING_PROTOCOLS) return status;
  }
  return head.length > LONGEST_HEAD ? NOT_HTTP : STILL_TO_COME;
}
