import { describe, expect, test } from "vitest";
import { chooseCommand, NO_ENTRY, splitMain } from "../../../src/launch/main-command.js";

const ENTRIES = [
  { name: "", program: "/usr/bin/db" },
  { name: "admin", program: "db-admin" },
  { name: "", program: "db-*" },
  { name: "db-shell", program: "db-cli" },
];
const PROGRAMS = ["sh", "/bin/sh", "bash", "ls", "db", "-odd"];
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
  ])("%j gets the whole job, and runs as given", (script) => {
    const given = ["/bin/sh", "-c", script];
    expect(choose(...given)).toEqual({ isFullJob: true, entry: NO_ENTRY, args: given });
  });

  test.for(["ls db", "echo 'a; db'", "echo a\\; db", "dbx", "", "'db"])(
    "%j is another program",
    (script) => {
      expect(choose("/bin/sh", "-c", script).isFullJob).toBe(false);
    },
  );

  test.for([[["-ec"]], [["-o", "pipefail", "-c"]], [["--login", "-c"]]])(
    "may have the options %j",
    ([options]) => {
      expect(choose("bash", ...options, "db").isFullJob).toBe(true);
    },
  );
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
