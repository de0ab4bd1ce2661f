/**
 * PostgreSQL and Redis open their port before they can work, and say so to whoever asks. Only that
 * answer means "not ready": any other, such as a demand for a password, comes from a working server.
 */
import { toBytes } from "../base/text.js";

export type Verdict = "ready" | "starting" | "incomplete";

const LONGEST_ANSWER = 16 * 1024;
const POSTGRES_VERSION_3 = "\0\x03\0\0";
/** The field of an error that holds the SQLSTATE cannot_connect_now. */
const CANNOT_CONNECT_NOW = "C57P03";
const LOADING = "-LOADING";

export const REDIS_PING = "*1\r\n$4\r\nPING\r\n";

/** The StartupMessage, as `pg_isready` sends it. The server refuses one with no user unread. */
export function postgresStartup(user: string, database: string): string {
  const fields = ["user", isName(user) ? user : "postgres", "application_name", "tmplexec"];
  const named = isName(database) ? fields.concat(["database", database]) : fields;
  const body = `${POSTGRES_VERSION_3}${named.join("\0")}\0\0`;
  const size = body.length + 4;
  return `\0\0${String.fromCharCode(size >> 8)}${String.fromCharCode(size & 255)}${body}`;
}

/** An ErrorResponse is `E`, a size that counts itself, and fields that each end in NUL. */
export function readPostgresAnswer(answer: string): Verdict {
  if (!answer.startsWith("E")) return "ready";
  if (answer.length < 5) return "incomplete";
  const end = 1 + toBytes(answer).readUInt32BE(1);
  if (end > LONGEST_ANSWER) return "ready";
  if (answer.length < end) return "incomplete";
  return answer.slice(5, end).split("\0").includes(CANNOT_CONNECT_NOW) ? "starting" : "ready";
}

export function readRedisAnswer(answer: string): Verdict {
  if (answer.startsWith(LOADING)) return "starting";
  return LOADING.startsWith(answer) ? "incomplete" : "ready";
}

function isName(text: string): boolean {
  return text !== "" && text.length < 256 && !text.includes("\0");
}
