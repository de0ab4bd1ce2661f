/** `--user`, with gosu's rules. The two databases are read as files: a static program has no NSS. */
import { isSpace } from "../base/ascii.js";
import { Refusal } from "../base/refusal.js";
import { codeAt, parseDigits, trimBlanks } from "../base/text.js";
import type { FileSystem } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { readSystemLines } from "../host/system-files.js";

/** One more is the kernel's "leave it as it is", and two more would wrap round to root. */
const HIGHEST_ID = 0xfffffffe;
const USERS = "/etc/passwd";
const GROUPS = "/etc/group";

export interface Account {
  readonly uid: number;
  readonly gid: number;
  /** False for an unknown uid with no GROUP, whose `gid` is merely ours. */
  readonly isGroupKnown: boolean;
  readonly groups: number[];
  /** Whether `groups` were asked for in a list, and not merely found in /etc/group. */
  readonly hasListedGroups: boolean;
  readonly home: string;
  /** What to call it in a message. */
  readonly label: string;
}

/** A line of either database. */
interface Entry {
  readonly name: string;
  /** -1 if it is no number. */
  readonly id: number;
  /** A user's main group, or a group's members. */
  readonly related: string;
  readonly home: string;
}

/**
 * `given` is `USER[:GROUP[,GROUP]...]`, each a name or a number. If it came from a placeholder it is
 * a value, and `label` is what messages show in its place.
 */
export function findAccount(host: Host, given: string, label: string = ""): Account {
  const colon = given.indexOf(":");
  const user = colon < 0 ? given : given.slice(0, colon);
  const groupList = colon < 0 ? "" : given.slice(colon + 1);
  const ownUid = host.process.uid();
  const entry = findEntry(readDatabase(host.files, USERS), user === "" ? `${ownUid}` : user);
  const uid = user === "" ? ownUid : idOf(entry, user, USERS, label);

  let gid = host.process.gid();
  let groups: number[] = [];
  if (groupList !== "") {
    const ids = listedGroups(host.files, groupList, label);
    gid = ids[0]!;
    if (ids.length > 1) groups = ids;
  } else if (entry !== undefined && (uid !== ownUid || uid === 0)) {
    // Without privileges nothing can change, so our own user keeps the groups that it has.
    gid = entry.related === "" ? 0 : checkedId(parseDigits(entry.related, 10), USERS, user, label);
    groups = memberships(host.files, entry.name);
  }
  return {
    uid,
    gid,
    isGroupKnown: groupList !== "" || entry !== undefined,
    groups,
    hasListedGroups: groupList.includes(","),
    home: entry === undefined || entry.home === "" ? "/" : entry.home,
    label: label === "" ? `${uid}:${gid}` : label,
  };
}

function listedGroups(files: FileSystem, list: string, label: string): number[] {
  const entries = readDatabase(files, GROUPS);
  const ids: number[] = [];
  for (const group of list.split(",")) {
    if (group === "") {
      throw new Refusal(
        "user",
        `the list of groups ${label === "" ? list : label} has an empty item`,
      );
    }
    const id = idOf(findEntry(entries, group), group, GROUPS, label);
    if (!ids.includes(id)) ids.push(id);
  }
  return ids;
}

function memberships(files: FileSystem, user: string): number[] {
  const ids: number[] = [];
  for (const { name, id, related } of readDatabase(files, GROUPS)) {
    if (id >= 0 && related.split(",").includes(user)) ids.push(checkedId(id, GROUPS, name, ""));
  }
  return ids;
}

/** A scratch image has no such file, which is fine. Fields that a line lacks are empty. */
function readDatabase(files: FileSystem, path: string): Entry[] {
  const entries: Entry[] = [];
  for (const line of readSystemLines(files, path)) {
    let end = line.length;
    while (isSpace(codeAt(line, end - 1))) end--;
    const fields = `${trimBlanks(line.slice(0, end))}:::::`.split(":");
    const name = fields[0]!;
    if (end === 0 || name.startsWith("#")) continue;
    entries.push({ name, id: parseDigits(fields[2]!, 10), related: fields[3]!, home: fields[5]! });
  }
  return entries;
}

function findEntry(entries: Entry[], wanted: string): Entry | undefined {
  const id = parseDigits(wanted, 10);
  return entries.find((entry) =>
    id < 0 ? entry.name === wanted && entry.id >= 0 : entry.id === id,
  );
}

function idOf(entry: Entry | undefined, wanted: string, database: string, label: string): number {
  if (entry !== undefined) return checkedId(entry.id, database, wanted, label);
  const id = parseDigits(wanted, 10);
  if (id >= 0 && id <= HIGHEST_ID) return id;
  const what = `${database === USERS ? "user" : "group"} ${label === "" ? wanted : `for ${label}`}`;
  throw new Refusal(
    "user",
    `no ${what} in ${database}; add it to the image, or give a number up to ${HIGHEST_ID}`,
  );
}

function checkedId(id: number, database: string, name: string, label: string): number {
  if (id >= 0 && id <= HIGHEST_ID) return id;
  throw new Refusal(
    "user",
    `the line for ${label === "" ? name : label} in ${database} has an id that is no number from 0 to ${HIGHEST_ID}`,
  );
}
