import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isNative, refused, rootTest, sandbox, succeeded } from "../support/run.js";

const NO_CAPABILITIES = "setpriv --bounding-set -all";
const HARDENED = "setpriv --bounding-set -all,+chown,+setuid,+setgid";
const NO_CHOWN = "setpriv --bounding-set -chown";
const USER_NAMESPACE = "unshare --user --map-root-user";
const FOR_USER = "$T in:out --user 1500:1600";

/** One template in `in/d`, and a shell line that sets the scene. */
function scene(setup = "true") {
  const box = sandbox({ "in/d/a.tmpl": "${A:-new}" });
  succeeded(box.sh(`chmod -R u=rwX,go=rX in; ${setup}`));
  const show = (name) => {
    const { mode, uid, gid } = statSync(join(box.dir, name));
    return `${(mode & 0o7777).toString(8)} ${uid}:${gid}`;
  };
  const acl = (name) => succeeded(box.sh(`getfacl -cnE ${name} | xargs`)).trim();
  return { ...box, show, acl };
}

describe("a new output", () => {
  test.for([
    ["6750", "750"],
    ["666", "666"],
    ["400", "400"],
  ])("of a template of mode %s has mode %s", ([template, output]) => {
    const box = scene(`chmod ${template} in/d/a.tmpl`);
    succeeded(box.sh("$T in in:out"));
    expect([box.show("in/d/a"), box.show("out/d/a")].map((s) => s.split(" ")[0])).toEqual([
      output,
      output,
    ]);
  });

  test("from stdin has the umask's mode", () => {
    expect(succeeded(scene().sh("umask 027; $T -:e </dev/null; stat -c %a e"))).toBe("640\n");
  });

  rootTest("has the template's owner", () => {
    const box = scene("chown 15:16 in/d/a.tmpl");
    succeeded(box.sh("$T in"));
    expect(box.show("in/d/a")).toBe("644 15:16");
  });

  rootTest.for([
    ["the directory's group", "$T in:out in/d/a.tmpl:out/b", "640 0:2000"],
    ["the group of --user", `${FOR_USER} in/d/a.tmpl:out/b`, "640 1500:1600"],
  ])("in a setgid directory has %s", ([, command, wanted]) => {
    const box = scene("chmod 640 in/d/a.tmpl; mkdir out; chgrp 2000 out; chmod 2775 out");
    succeeded(box.sh(command));
    expect([box.show("out/d/a"), box.show("out/b")]).toEqual([wanted, wanted]);
  });

  test("takes the directory's default ACL, within the template's bits", () => {
    const box = scene("chmod 640 in/d/a.tmpl; mkdir out; setfacl -m d:u:1700:rw,d:g::r out");
    succeeded(box.sh("$T in:out"));
    expect(box.acl("out/d/a")).toBe("user::rw- user:1700:rw- group::r-- mask::r-- other::---");
  });

  test.runIf(isNative)("does not give its group the mask of the template's ACL", () => {
    const box = scene("chmod 600 in/d/a.tmpl; setfacl -m u:1700:r in/d/a.tmpl");
    succeeded(box.sh("$T in"));
    expect(box.acl("in/d/a")).toBe("user::rw- user:1700:r-- group::--- mask::r-- other::---");
  });
});

describe("an existing output", () => {
  const OLD = "echo old >in/d/a";

  test("keeps its mode", () => {
    expect(succeeded(scene(`${OLD}; chmod 600 in/d/a`).sh("$T in; stat -c %a in/d/a"))).toBe(
      "600\n",
    );
  });

  test.for(["old", "new"])("that holds %s text takes --mode", (text) => {
    const box = scene(`printf ${text} >in/d/a`);
    expect(succeeded(box.sh("$T in --mode 640; stat -c %a in/d/a"))).toBe("640\n");
  });

  rootTest("keeps its owner, and its setuid bit", () => {
    const box = scene(`${OLD}; chown 17:18 in/d/a; chmod 4755 in/d/a`);
    succeeded(box.sh("$T in"));
    expect([box.show("in/d/a"), box.read("in/d/a")]).toEqual(["4755 17:18", "new"]);
  });

  test("keeps an ACL that shuts its group out", () => {
    const box = scene(`${OLD}; chmod 600 in/d/a; setfacl -m u:1700:rw in/d/a`);
    const before = box.acl("in/d/a");
    succeeded(box.sh("$T in"));
    expect([box.acl("in/d/a"), box.read("in/d/a")]).toEqual([before, "new"]);
  });

  test("does not gain the directory's default ACL", () => {
    const box = scene(`${OLD}; chmod 640 in/d/a; setfacl -m d:u:1700:r in/d`);
    succeeded(box.sh("$T in"));
    expect([box.acl("in/d/a"), box.read("in/d/a")]).toEqual([
      "user::rw- group::r-- other::---",
      "new",
    ]);
  });

  rootTest.runIf(isNative).for([
    ["all capabilities", ""],
    ["a hardened set", HARDENED],
  ])("keeps its attributes, and is still replaced at once, with %s", ([, limits]) => {
    const attributes = "setfattr -n user.k -v v in/d/a; setfattr -n user.empty in/d/a";
    const box = scene(`${OLD}; ${attributes}; setfacl -m u:1700:r in/d/a; chown 1500 in/d/a`);
    const dump = () => succeeded(box.sh("getfattr -d -m - in/d/a | sort"));
    const inode = () => statSync(join(box.dir, "in/d/a")).ino;
    const [before, oldInode] = [dump(), inode()];
    succeeded(box.sh(`${limits} $T in`));
    expect([dump(), box.show("in/d/a"), box.read("in/d/a")]).toEqual([before, "644 1500:0", "new"]);
    expect(inode()).not.toBe(oldInode);
  });

  rootTest.runIf(isNative)("is written over if its label cannot be set on another file", () => {
    const box = scene(`${OLD}; setfattr -n security.test -v label in/d/a`);
    succeeded(box.sh(`${NO_CAPABILITIES} $T in`));
    expect(succeeded(box.sh("getfattr --only-values -n security.test in/d/a"))).toBe("label");
    expect([box.read("in/d/a"), box.list("in/d")]).toEqual(["new", ["a", "a.tmpl"]]);
  });

  rootTest.runIf(isNative)("warns if its label is lost", () => {
    const box = scene(`${OLD}; chmod 444 in/d/a; setfattr -n security.test -v label in/d/a`);
    const { status, stderr } = box.sh(`${NO_CAPABILITIES} $T in`);
    expect([status, box.read("in/d/a")]).toEqual([0, "new"]);
    expect(stderr).toMatch(/^in\/d\/a: warning: its ACL or extended attributes cannot be kept/);
  });

  test("is never written over through a second name", () => {
    const box = scene("echo old >other; chmod 640 other; ln other in/d/a");
    succeeded(box.sh("$T in"));
    expect([box.read("other"), box.read("in/d/a")]).toEqual(["old\n", "new"]);
  });
});

describe("with only CHOWN, SETUID and SETGID", () => {
  rootTest.for(["644", "640", "400"])("--user gets the template's mode, %s", (mode) => {
    const box = scene(`chmod ${mode} in/d/a.tmpl`);
    succeeded(box.sh(`${HARDENED} ${FOR_USER}`));
    expect(["out", "out/d", "out/d/a"].map(box.show)).toEqual([
      "755 1500:1600",
      "755 1500:1600",
      `${mode} 1500:1600`,
    ]);
  });

  rootTest("a restart changes what the first start gave away", () => {
    const box = scene("chmod 600 in/d/a.tmpl");
    succeeded(box.sh(`umask 077; ${HARDENED} ${FOR_USER}`));
    box.write("in/d/e/b.tmpl", "b");
    succeeded(box.sh(`${HARDENED} ${FOR_USER} --mode 640`, { A: "newer" }));
    expect([box.read("out/d/a"), box.show("out/d/a"), box.show("out/d/e/b")]).toEqual([
      "newer",
      "640 1500:1600",
      "640 1500:1600",
    ]);
  });

  rootTest("a failure after directories were given away leaves none", () => {
    const box = scene();
    refused(box.sh(`umask 077; ${HARDENED} ${FOR_USER} in:- >/dev/full`));
    expect(box.list()).toEqual(["in", "in/d", "in/d/a.tmpl"]);
  });

  rootTest("a lost setuid bit is told", () => {
    const box = scene("echo old >in/d/a; chown 17 in/d/a; chmod 4755 in/d/a");
    expect(box.sh(`${HARDENED} $T in`).stderr).toMatch(
      /warning: it gets mode 755 .* not mode 4755 .*chmod/,
    );
  });
});

describe("without CHOWN", () => {
  rootTest("an output that the user could not read is an error", () => {
    const box = scene("chmod 640 in/d/a.tmpl");
    expect(refused(box.sh(`${NO_CHOWN} ${FOR_USER} -- echo ran`))).toMatch(
      /^out\/d\/a: error: uid 1500 could not read it: .*CAP_CHOWN/,
    );
    expect(box.list()).toEqual(["in", "in/d", "in/d/a.tmpl"]);
  });

  rootTest("a directory that the user could not enter is an error", () => {
    expect(refused(scene().sh(`umask 077; ${NO_CHOWN} ${FOR_USER} -- echo ran`))).toMatch(
      /^out: error: uid 1500 could not enter the directory: .*CAP_CHOWN/,
    );
  });

  rootTest("an output that anyone can read is fine", () => {
    expect(succeeded(scene().sh(`${NO_CHOWN} ${FOR_USER} -- cat out/d/a`))).toBe("new");
  });

  rootTest("the user's private file is written over, and stays the user's", () => {
    const box = scene("echo old >in/d/a; chown 1500:1600 in/d/a; chmod 600 in/d/a");
    succeeded(box.sh(`${NO_CHOWN} $T in`));
    expect([box.show("in/d/a"), box.read("in/d/a")]).toEqual(["600 1500:1600", "new"]);
  });
});

describe("with no capabilities", () => {
  rootTest("a public template of another user gives a public output", () => {
    const box = scene("chown 15:16 in/d/a.tmpl");
    succeeded(box.sh(`${NO_CAPABILITIES} $T in:out`));
    expect(box.show("out/d/a")).toBe("644 0:0");
  });

  rootTest("a group that cannot be kept is told, and ours gains nothing", () => {
    const box = scene("echo old >in/d/a; chown 17:18 in/d/a; chmod 640 in/d/a");
    const { status, stderr } = box.sh(`${NO_CAPABILITIES} $T in`);
    expect([status, box.show("in/d/a")]).toEqual([0, "600 0:0"]);
    expect(stderr).toMatch(
      /warning: it gets mode 600 and owner 0:0, not mode 640 and owner 17:18.*CAP_CHOWN/,
    );
  });
});

describe("in a user namespace", () => {
  rootTest("a template of an unmapped user gives a public output", () => {
    const box = scene("chown 15:16 in/d/a.tmpl");
    succeeded(box.sh(`${USER_NAMESPACE} $T in:out`));
    expect(box.show("out/d/a")).toBe("644 0:0");
  });

  rootTest("an unmapped --user is an error, and nothing is written", () => {
    const box = scene();
    expect(refused(box.sh(`${USER_NAMESPACE} ${FOR_USER}`))).toContain("not all mapped");
    expect(box.list()).not.toContain("out");
  });
});

describe("--check", () => {
  const READ_ONLY = "mount --bind in in; mount -o remount,ro,bind in";

  rootTest.for([
    ["a read-only mount", `${READ_ONLY}; $T --check in`, /read-only file system/],
    ["a new directory there", `${READ_ONLY}; $T --check in:in/x/y`, /read-only file system/],
    ["another's directory", `chown 15 in/d; ${NO_CAPABILITIES} $T --check in`, /permission denied/],
    ["a file on the way", "touch f; $T --check in:f/x", /not a directory/],
  ])("warns of %s", ([, script, cause]) => {
    const { status, stderr } = scene().mounted(script);
    expect(status).toBe(0);
    expect(stderr).toMatch(/^\S+\/a: warning: a real run here would fail: cannot write in /);
    expect(stderr).toMatch(cause);
  });

  rootTest("is quiet where the output is already right", () => {
    succeeded(scene("$T in").mounted(`${READ_ONLY}; $T --check in`));
  });

  rootTest("is quiet where --user's rights would do", () => {
    succeeded(scene(FOR_USER).sh(`${HARDENED} ${FOR_USER} --check`, { A: "newer" }));
  });
});
