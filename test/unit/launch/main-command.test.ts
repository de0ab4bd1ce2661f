import { describe, expect, test } from "vitest";
import {
  chooseCommand,
  NO_ENTRY,
  placeOfGivenPath,
  splitMain,
  warningOfWrapper,
} from "../../../src/launch/main-command.js";

const ENTRIES = [
  { name: "", program: "/usr/bin/db" },
  { name: "admin", program: "db-admin" },
  { name: "", program: "db-*" },
  { name: "db-shell", program: "db-cli" },
];
const PROGRAMS = [
  "sh",
  "/bin/sh",
  "bash",
  "ls",
  "db",
  "-odd",
  "psql",
  "nice",
  "env",
  "gosu",
  "wait-for",
];
const choose = (...given) => chooseCommand(ENTRIES, given, (word) => PROGRAMS.includes(word));

test.for([[[]], [["-v"]], [["-odd"]], [["--conf=/etc/db"]], [["my.conf", "x"]], [[""]], [["db/"]]])(
  "the first CMD goes in front of %j",
  ([given]) => expect(choose(...given)).toEqual({ isFullJob: true, entry: 0, args: given }),
);

test.for([[["db"]], [["./db", "-v"]], [["/opt/db-dump", "x"]]])("%j runs as given", ([given]) => {
  expect(choose(...given)).toEqual({ isFullJob: true, entry: NO_ENTRY, args: given });
});

test("with NAME=, CMD takes the word's place", () => {
  expect(choose("admin", "x")).toEqual({ isFullJob: true, entry: 1, args: ["x"] });
});

test("the very name wins over an earlier pattern", () => {
  expect(choose("db-shell")).toEqual({ isFullJob: true, entry: 3, args: [] });
});

test.for([[["ls", "db"]], [["sh"]], [["sh", "db"]], [["sh", "-c"]], [["ls", "-c", "db"]]])(
  "%j is exec'd at once",
  ([given]) => expect(choose(...given)).toEqual({ isFullJob: false, entry: NO_ENTRY, args: given }),
);

test("with no entry, every command gets the whole job", () => {
  expect(chooseCommand([], ["ls"], () => true)).toEqual({
    isFullJob: true,
    entry: NO_ENTRY,
    args: ["ls"],
  });
});

describe("the shell form", () => {
  test.for([
    "db",
    "  db --port $PORT",
    "exec /usr/bin/db",
    'A="x y" "db" -f',
    "cd /data && exec db>log",
    "migrate\ndb-dump",
    "if true; then db; fi",
    "exec \\\n db",
    "A=$(echo 1) db",
    "A=`echo 1` B=$((1 + (2))) C=${X:-a b} db",
    'A="$(echo ")")" db',
    "exec 2>&1 db",
    ">log 2> err <in &>>all db",
    "exec -a name db",
    "time -p command db",
    "env A=1 db",
    "case $A in a) db;; esac",
    "(cd /; db)",
    "ls # it's\ndb",
    "cat <<-'E' >f\nit's\n\tE\ndb",
    "eval 'db -f'",
    "exec bash -ec 'db'",
  ])("%j gets the whole job, and runs as given", (script) => {
    const given = ["/bin/sh", "-c", script];
    expect(choose(...given)).toEqual({ isFullJob: true, entry: NO_ENTRY, args: given });
  });

  test.for([
    "ls db",
    "echo 'a; db'",
    "echo a\\; db",
    "dbx",
    "",
    "'db",
    "echo $(ls) db",
    "ls >db",
    "ls 2>&1 db",
    "ls # ; db",
    "command -v db",
    "cat <<E\ndb\nE",
    "(".repeat(99999),
  ])("%j is another program", (script) => {
    expect(choose("/bin/sh", "-c", script).isFullJob).toBe(false);
  });

  test.for([
    [["-ec"]],
    [["-o", "pipefail", "-c"]],
    [["--login", "-c"]],
    [["-O", "extglob", "-c"]],
    [["+e", "+o", "posix", "-c", "--"]],
    [["-ooc", "a", "b"]],
    [["--rcfile", "x", "-c"]],
  ])("may have the options %j", ([options]) => {
    expect(choose("bash", ...options, "db").isFullJob).toBe(true);
  });

  test.for([
    [["sh", "-c", 'exec "$@"', "sh", "db"]],
    [["sh", "-c", '"$0" -f', "db"]],
    [["busybox", "sh", "-c", "db"]],
  ])("%j runs db", ([given]) => {
    expect(chooseCommand(ENTRIES, given, () => true).isFullJob).toBe(true);
  });
});

describe("a wrapper", () => {
  const warning = (given) => warningOfWrapper(ENTRIES, given, (word) => PROGRAMS.includes(word));
  const split = (text) => text.split(" ").map((word) => word.replaceAll("_", " "));

  test.for([
    ["nice db", "nice"],
    ["/bin/nice -n 5 /usr/bin/db", "nice"],
    ["env A=1 db", "env"],
    ["timeout -s KILL 5 nice db-dump", "timeout"],
    ["gosu db db", "gosu"],
    ["su db -c db_-f", "su"],
    ["wait-for x -- db", "wait-for"],
    ["wait-for x -- nice db", "wait-for"],
    ["env bash -ec cd;_db", "env"],
    ["sh -c nice_db", "nice"],
    ["sh -c exec_env_-i_db", "env"],
    ["sh -c ./wait-for_x_--_db", "wait-for"],
  ])("in %j gets a warning, and --main %s gives it the whole job", ([text, name]) => {
    expect(chooseCommand(ENTRIES, split(text), () => true).isFullJob).toBe(false);
    expect(warning(split(text))).toContain(`add --main ${name} after`);
    const entries = [...ENTRIES, { name: "", program: name }];
    expect(chooseCommand(entries, split(text), () => true)).toEqual({
      isFullJob: true,
      entry: NO_ENTRY,
      args: split(text),
    });
  });

  test.for([
    "psql -U db",
    "ls db",
    "nice psql -U db db",
    "gosu db psql",
    "sudo -u db psql",
    "su - db",
    "env HOME=/var/db psql",
    "wait-for db -- psql db",
    "sh -c psql_-c_db",
    "sh -c nice_sh_-c_$0 nice_sh_-c_$0",
  ])("is not seen in %j", (text) => {
    expect(warning(split(text))).toBe("");
  });
});

test.for([
  ["db -W", "new/db", 0],
  ["/usr/bin/db -U db", "./db", 0],
  ["gosu db db -W", "new/db", 2],
  ["db -W", "db", -1],
  ["db admin", "./admin", -1],
])("in the CMD %j, the given word %s takes place %i", ([cmd, given, place]) => {
  expect(placeOfGivenPath(cmd.split(" "), given)).toBe(place);
});

test.for([
  ["admin=db-admin --a=b", "admin", "db-admin --a=b"],
  ["db-*=db", "db-*", "db"],
  ["db --port=1", "", "db --port=1"],
  ["${BIN:=db}", "", "${BIN:=db}"],
  ["/opt/a=b/db", "", "/opt/a=b/db"],
  ["db", "", "db"],
])("%j has the name %j", ([text, name, cmd]) => {
  expect(splitMain(text)).toEqual({ name, cmd });
});
