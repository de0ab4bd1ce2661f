/** `--user`, with gosu's rules. The two databases are read as files: a static program has no NSS. */
import { VARIABLES_FILE_LIMIT } from "../base/limits.js";
import { Refusal } from "../base/refusal.js";
import { parseDigits, toText, trimBlanks } from "../base/text.js";
import { describeCode, failureOf } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import type { Process } from "../host/process.js";
import { readFile } from "../host/io.js";

const HIGHEST_ID = 0xfffffffe;

export interface Account {
  readonly uid: number;
  readonly gid: number;
  readonly groups: number[];
  readonly home: string;
}

/** `written` is `USER[:GROUP]`, each a name or a number. */
export function findAccount(host: Host, written: string): Account {
  const colon = written.indexOf(":");
  const user = colon < 0 ? written : written.slice(0, colon);
  const group = colon < 0 ? "" : written.slice(colon + 1);
  const ownUid = host.process.uid();
  const entry = findEntry(
    readDatabase(host.files, "/etc/passwd", 6),
    user === "" ? `${ownUid}` : user,
  );
  const uid =
    entry === undefined
      ? user === ""
        ? ownUid
        : toId(user, "user", "/etc/passwd")
      : parseDigits(entry[2]!, 10);
  const home = entry === undefined || entry[5]! === "" ? "/" : entry[5]!;
  // Without privileges nothing can change, so our own user keeps the groups that it has.
  if (uid === ownUid && uid !== 0 && group === "")
    return { uid, gid: host.process.gid(), groups: [], home };
  const groupEntries = readDatabase(host.files, "/etc/group", 4);
  if (group !== "") {
    const groupEntry = findEntry(groupEntries, group);
    const gid = toId(groupEntry === undefined ? group : groupEntry[2]!, "group", "/etc/group");
    return { uid, gid, groups: [], home };
  }
  if (entry === undefined) return { uid, gid: host.process.gid(), groups: [], home };
  const memberships = groupEntries.filter((fields) => fields[3]!.split(",").includes(entry[0]!));
  return {
    uid,
    gid: toId(entry[3]!, "group", "/etc/group"),
    groups: memberships.map((fields) => parseDigits(fields[2]!, 10)),
    home,
  };
}

/** Refuses what `become` is sure to fail at, so that it is known before anything is written. */
export function checkPrivilege(process: Process, account: Account): void {
  if (process.uid() === 0 || isCurrent(process, account)) return;
  throw new Refusal(
    "user",
    `only root can change to another user or group, and this is ${process.uid()}:${process.gid()}; ` +
      "start the container as root, or drop --user",
  );
}

export function become(process: Process, account: Account): void {
  const failure = failureOf(() => process.becomeUser(account.uid, account.gid, account.groups));
  if (failure === "" || isCurrent(process, account)) return;
  throw new Refusal(
    "user",
    `cannot become ${account.uid}:${account.gid}: ${describeCode(failure)}; ` +
      "the container needs the SETUID and SETGID capabilities, and the ids must be mapped in it",
  );
}

function isCurrent(process: Process, account: Account): boolean {
  return process.uid() === account.uid && process.gid() === account.gid;
}

/** The well-formed lines, split into fields. A scratch image has no such file, which is fine. */
function readDatabase(files: FileSystem, path: string, fieldCount: number): string[][] {
  let text = "";
  failureOf(() => {
    text = toText(readFile(files, path, VARIABLES_FILE_LIMIT));
  });
  return text
    .split("\n")
    .map((line) => trimBlanks(line).split(":"))
    .filter(
      (fields) =>
        fields.length >= fieldCount &&
        !fields[0]!.startsWith("#") &&
        parseDigits(fields[2]!, 10) >= 0,
    );
}

function findEntry(entries: string[][], wanted: string): string[] | undefined {
  const id = parseDigits(wanted, 10);
  return entries.find((fields) =>
    id < 0 ? fields[0]! === wanted : parseDigits(fields[2]!, 10) === id,
  );
}

function toId(text: string, what: string, database: string): number {
  const id = parseDigits(text, 10);
  if (id >= 0 && id <= HIGHEST_ID) return id;
  throw new Refusal(
    "user",
    `no ${what} ${text} in ${database}; add it to the image, or give a number up to ${HIGHEST_ID}`,
  );
}
