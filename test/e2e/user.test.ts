import { describe, expect, test } from "vitest";
import {
  BUILD,
  COMMANDS,
  isNative,
  refused,
  rootTest,
  sandbox,
  succeeded,
} from "../support/run.js";

const TREE = { "in/a.tmpl": "x\n" };
const DATABASES = {
  passwd: "root:x:0:0::/root:/bin/sh\napp:x:1500:1600::/home/app:/bin/sh\n",
  group: "app:x:1600:\nextra:x:1700:other,app\n",
};
const IDENTITY = "sh -c 'echo $(id -u) $(id -G) $HOME'";
/** The capability lets that user reach the build, wherever it is. */
const AS_USER =
  "setpriv --reuid 1500 --regid 1600 --clear-groups --inh-caps +dac_read_search --ambient-caps +dac_read_search";

function identityOf(user, databases = {}) {
  const mount = "mount --bind passwd /etc/passwd; mount --bind group /etc/group";
  return sandbox({ ...DATABASES, ...databases }).mounted(
    `${mount}; $T --user '${user}' -- ${IDENTITY}`,
    { HOME: "/root" },
  );
}

describe("who the user is", () => {
  rootTest.for([
    ["app", "1500 1600 1700 /home/app"],
    ["1500", "1500 1600 1700 /home/app"],
    ["app:extra", "1500 1700 /home/app"],
    ["2000:2001", "2000 2001 /"],
    ["2000", "2000 0 /"],
    ["app:extra,app,999,extra", "1500 1700 999 1600 /home/app"],
    [":1600,1700", "0 1600 1700 /root"],
  ])("%s is %s", ([user, identity]) => {
    expect(succeeded(identityOf(user))).toBe(`${identity}\n`);
  });

  rootTest.for([
    ["CRLF", "app:x:1500:1600::/home/app\r\n", "g:x:1700:app\r\n", "1500 1600 1700 /home/app"],
    ["no home", "app:x:1500:1600\n", "", "1500 1600 /"],
    ["no group", "app:x:1500", "", "1500 0 /"],
    ["comments and blanks", "#app:x:1:1\n\n app:x:15:16::/h \n", "#g:x:17:app\n", "15 16 /h"],
    ["the name twice", "app:x:15:16\napp:x:17:18\n", "", "15 16 /"],
  ])("a database with %s is read as gosu reads it", ([, passwd, group, identity]) => {
    expect(succeeded(identityOf("app", { passwd, group }))).toBe(`${identity}\n`);
  });

  rootTest("a group's line needs no members", () => {
    expect(succeeded(identityOf("15:short", { group: "short:x:17\n" }))).toBe("15 17 /\n");
  });

  rootTest.for([
    ["a uid that wraps to 0", { passwd: "app:x:4294967296:1\n" }, "app in /etc/passwd has an id"],
    ["the uid that means no change", { passwd: "app:x:4294967295:1\n" }, "has an id"],
    ["a gid that wraps to 0", { passwd: "app:x:1:4294967296\n" }, "has an id"],
    ["another group that wraps to 0", { group: "g:x:4294967296:app\n" }, "g in /etc/group has"],
    ["a uid that is no number", { passwd: "app:x:one:1\n" }, "no user app"],
    ["no uid", { passwd: "app:x\n" }, "no user app"],
  ])("%s is refused, and never taken for root", ([, databases, message]) => {
    expect(refused(identityOf("app", databases))).toContain(message);
  });

  test.for([
    ["no-such-name", "no user no-such-name"],
    ["0:no-such-name", "no group no-such-name"],
    ["0:0,no-such-name", "no group no-such-name"],
    ["0:0,", "has an empty item"],
    ["4294967296", "no user 4294967296"],
  ])("%s fails before anything is written", ([user, message]) => {
    const box = sandbox(TREE);
    expect(refused(box.run(["in", "--user", user, "--", "echo"]))).toContain(message);
    expect(box.list("in")).toEqual(["a.tmpl"]);
  });

  test.for(["${U}", "0:${U}", "0:0,${U},"])("a name from %s is not shown", (user) => {
    const stderr = refused(sandbox().run(["--user", user, "--", "echo"], { U: "hunter2" }));
    expect(stderr).toContain("${U}");
    expect(stderr).not.toContain("hunter2");
  });
});

rootTest("the user owns what the run creates, and nothing else", () => {
  const box = sandbox({ "in/a.tmpl": "", "in/sub/b.tmpl": "", "out/a": "old" });
  succeeded(box.run(["in:out", "--user", "15:16"]));
  const owners = box.exec(["stat", "-c", "%u:%g", "out", "out/a", "out/sub", "out/sub/b"]);
  expect(succeeded(owners)).toBe("0:0\n0:0\n15:16\n15:16\n");
});

describe("without root", () => {
  rootTest("the current user needs no privileges", () => {
    expect(succeeded(sandbox().sh(`${AS_USER} $T --user 1500 -- id -g`))).toBe("1600\n");
  });

  rootTest.for(["1501", "1500:1601", "1500:1600,1700"])("--user %s is refused", (user) => {
    const result = sandbox().sh(`${AS_USER} $T --user ${user} -- id`);
    expect(refused(result)).toContain("only root can change");
  });
});

describe("root with few capabilities", () => {
  const keeping = (capabilities) => `setpriv --clear-groups --bounding-set -all${capabilities}`;

  rootTest("can stay root with none", () => {
    expect(succeeded(sandbox().sh(`${keeping("")} $T --user 0:0 -- id -u`))).toBe("0\n");
  });

  rootTest("needs only SETUID and SETGID", () => {
    const result = sandbox().sh(`${keeping(",+setuid,+setgid")} $T --user 15:16,17 -- ${IDENTITY}`);
    expect(succeeded(result)).toBe("15 16 17 /\n");
  });

  rootTest.for([
    ["", "the SETUID and SETGID capabilities"],
    [",+chown,+setgid", "the SETUID capability"],
    [",+chown,+setuid", "the SETGID capability"],
  ])("with %j is told of %s before anything is written", ([capabilities, message]) => {
    const box = sandbox(TREE);
    const result = box.sh(`${keeping(capabilities)} $T in --user 15:16 -- id`);
    expect(refused(result)).toContain(message);
    expect(box.list("in")).toEqual(["a.tmpl"]);
  });
});

rootTest("no capability outlives the change, even where the kernel would let it", () => {
  const keep = "--securebits +no_setuid_fixup --inh-caps +chown --ambient-caps +chown";
  const show = "grep -E ^Cap(Prm|Eff|Amb) /proc/self/status".split(" ");
  const result = sandbox().exec([
    "setpriv",
    ...keep.split(" "),
    ...COMMANDS[BUILD],
    "--user",
    "15:16",
    "--",
    ...show,
  ]);
  if (isNative) expect(succeeded(result)).toMatch(/^(Cap\w+:\t0{16}\n){3}$/);
  else expect(refused(result)).toContain("ambient capabilities would outlive");
});

describe("in a user namespace that denies setgroups", () => {
  /** Ids 0 to 1999 are mapped, from outside, while the shell inside waits. */
  const inside = (command, groups = "--clear-groups") =>
    sandbox().sh(`
      mkfifo entered mapped
      setpriv ${groups} unshare -U --setgroups deny sh -c 'echo >entered; read _ <mapped; exec "$@"' - ${command} &
      read <entered
      echo 0 0 2000 >/proc/$!/uid_map
      echo 0 0 2000 >/proc/$!/gid_map
      echo >mapped
      wait $!`);

  rootTest("a user with no other groups can be taken", () => {
    expect(succeeded(inside(`$T --user 15:16 -- ${IDENTITY}`))).toBe("15 16 /\n");
  });

  rootTest("a group from outside, which nobody can drop, is no obstacle", () => {
    expect(succeeded(inside("$T --user 15:16 -- id -u", "--groups 3000"))).toBe("15\n");
  });

  rootTest("root's group is not silently kept", () => {
    expect(refused(inside("$T --user 15:16 -- id", "--groups 0"))).toContain("denies setgroups");
  });

  rootTest("a list of groups is refused", () => {
    expect(refused(inside("$T --user 15:16,17 -- id"))).toContain("denies setgroups");
  });

  rootTest.for(["2000:16", "15:2000"])("%s is not mapped", (user) => {
    expect(refused(inside(`$T --user ${user} -- id`))).toContain("not all mapped");
  });
});

describe("the standard streams", () => {
  const REOPEN = "sh -c 'cat /dev/stdin >/dev/stdout; echo err >/dev/stderr'";

  rootTest.for([
    ["every capability", ""],
    ["no CHOWN", "setpriv --bounding-set -all,+setuid,+setgid"],
  ])("can be opened again if they are pipes, with %s", ([, prefix]) => {
    const result = sandbox().sh(`echo in | ${prefix} $T --user 15:16 -- ${REOPEN} 2>&1 | cat`);
    expect(succeeded(result)).toBe("in\nerr\n");
  });

  rootTest("stay their owner's if they are files", () => {
    const script = "mkfifo fifo; $T --user 15:16 -- true >log 2<>fifo; stat -c %u log fifo";
    expect(succeeded(sandbox().sh(script))).toBe("0\n0\n");
  });

  rootTest.for([
    ["a container's terminal goes to the user", "unshare -pf --mount-proc", "15"],
    ["a login's terminal stays its owner's", "", "0"],
  ])("%s", ([, prefix, owner]) => {
    const inner = `${prefix} $T --user 15:16 -- stat -Lc %u /dev/stdout`;
    expect(succeeded(sandbox().sh(`script -qec "${inner}" /dev/null`))).toBe(`${owner}\r\n`);
  });
});

// qemu is the executable that the kernel sees, and a script's bits mean nothing.
describe.runIf(BUILD === "native")("an executable that is", () => {
  rootTest.for([
    ["setuid", "u+s", AS_USER],
    ["setgid", "g+s", AS_USER],
    ["setuid, though root runs it,", "u+s", ""],
    ["setuid, where there is no /proc,", "u+s", `umount -l /proc; ${AS_USER}`],
  ])("%s is refused", ([, bit, prefix]) => {
    const result = sandbox().mounted(`cp $T t; chmod ${bit} t; ${prefix} ./t -- id`);
    expect(refused(result)).toContain("setuid or setgid");
  });
});
