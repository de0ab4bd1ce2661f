import { spawn } from "node:child_process";
import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { BUILD, refused, rootTest, sandbox, succeeded, until } from "../support/run.js";

const CHOWN = "$T --chown 1500:1600=data -- true";
const APP = "1500:1600";
const ROOT = "0:0";

function volume(setup = "true") {
  const box = sandbox({ "data/f": "", "data/d/g": "", "keep/secret": "" });
  succeeded(box.sh(setup));
  const owner = (name) => {
    const { uid, gid } = lstatSync(join(box.dir, name));
    return `${uid}:${gid}`;
  };
  const notGiven = () => succeeded(box.sh("find data ! -uid 1500 -o ! -gid 1600"));
  return { ...box, owner, notGiven };
}

rootTest("gives away a directory and all kinds of file below it", () => {
  const box = volume(
    "mkfifo data/pipe; ln -s absent data/link; chown -h 7 data/link; touch data/$'\\xff'; chown 1500 data/f",
  );
  succeeded(box.sh(CHOWN));
  expect([box.notGiven(), box.owner(".")]).toEqual(["", ROOT]);
});

rootTest("makes a missing directory, and leaves its new parents to root", () => {
  const box = volume();
  succeeded(box.sh("$T --chown 1500:1600=new/dir -- true"));
  expect([box.owner("new"), box.owner("new/dir")]).toEqual([ROOT, APP]);
});

rootTest("gives away a path that is a file", () => {
  const box = volume();
  succeeded(box.sh("$T --chown 1500:1600=data/f -- true"));
  expect([box.owner("data"), box.owner("data/f")]).toEqual([ROOT, APP]);
});

rootTest("changes only what differs", () => {
  const box = volume("chown 1500:1600 data/f; chmod 4755 data/f");
  const changeTime = () => lstatSync(join(box.dir, "data/f"), { bigint: true }).ctimeNs;
  const before = changeTime();
  succeeded(box.sh(CHOWN));
  expect([changeTime(), succeeded(box.sh("stat -c %a data/f"))]).toEqual([before, "4755\n"]);
});

rootTest("follows no link below the path, and leaves root's links to root", () => {
  const box = volume("ln -s ../keep data/to-directory; ln -s ../../keep/secret data/d/to-file");
  succeeded(box.sh(CHOWN));
  expect(box.notGiven().split("\n").sort()).toEqual(["", "data/d/to-file", "data/to-directory"]);
  expect([box.owner("keep"), box.owner("keep/secret")]).toEqual([ROOT, ROOT]);
});

rootTest("follows no link that takes turns with a directory during the walk", async () => {
  const box = volume();
  for (let i = 0; i < 20; i++) {
    mkdirSync(join(box.dir, `data/s${i}`));
    for (let j = 0; j < 10; j++) writeFileSync(join(box.dir, `data/s${i}/${j || "secret"}`), "");
  }
  const swap = `const fs = require("fs");
    for (let i = 0; ; i = (i + 1) % 20) {
      fs.renameSync("data/s" + i, "data/aside");
      fs.symlinkSync("../keep", "data/s" + i);
      fs.writeFileSync("swapping", "");
      fs.unlinkSync("data/s" + i);
      fs.renameSync("data/aside", "data/s" + i);
    }`;
  const swapper = spawn(process.execPath, ["-e", swap], { cwd: box.dir });
  const ended = new Promise((done) => swapper.on("close", done));
  onTestFinished(async () => {
    swapper.kill("SIGKILL");
    await ended;
  });
  await until(() => box.sh("test -e swapping").status === 0);
  for (let uid = 1500; uid < 1505; uid++)
    succeeded(box.run(["--chown", `${uid}:1600=data`, "--", "true"]));
  expect([box.owner("data/f"), box.owner("keep"), box.owner("keep/secret")]).toEqual([
    "1504:1600",
    ROOT,
    ROOT,
  ]);
});

rootTest("leaves a file that has a hard link outside, with a warning", () => {
  const box = volume("ln keep/secret data/hard");
  const { status, stderr } = box.sh(CHOWN);
  expect([status, box.notGiven()]).toEqual([0, "data/hard\n"]);
  expect(stderr).toBe("data: warning: left 1 file with a hard link outside it unchanged\n");
});

rootTest("gives away a file whose hard links are all inside", () => {
  const box = volume("ln data/f data/d/again");
  succeeded(box.sh(CHOWN));
  expect(box.notGiven()).toBe("");
});

rootTest(
  "gives away each name of a file in an image's layer, and is quiet at the next start",
  () => {
    const box = volume(
      "ln data/f data/d/again; ln data/f data/third; mv data image; mkdir data rw",
    );
    const layers = "lowerdir=image,upperdir=rw/up,workdir=rw/work,index=off";
    const mount = `mount -t tmpfs none rw; mkdir rw/up rw/work; mount -t overlay -o ${layers} none data`;
    const left = "find data ! -uid 1500";
    expect(succeeded(box.mounted(`set -e; ${mount}; ${CHOWN}; ${left}; ${CHOWN}`))).toBe("");
  },
);

rootTest.for(["/dev/stdout", "/dev/fd/1"])("says that %s is a stream", (path) => {
  const result = volume().sh(`set -o pipefail; $T --chown 1500=${path} -- true | cat`);
  expect(refused(result)).toContain("not an open stream");
});

rootTest("goes deeper than the longest path, with few descriptors", () => {
  const name = "n".repeat(50);
  const box = volume(`cd data; for i in {1..100}; do mkdir a ${name} z; cd ${name}; done`);
  const result = box.sh(`ulimit -n 80; ${CHOWN}`);
  const left = box.notGiven();
  box.sh("rm -rf data");
  succeeded(result);
  expect(left).toBe("");
});

rootTest("gives away private directories with only CHOWN, SETUID and SETGID", () => {
  const box = volume("ln data/d/g data/again; mkdir data/a data/z; chmod 700 data data/[adz]");
  succeeded(box.sh(`setpriv --bounding-set -all,+chown,+setuid,+setgid ${CHOWN}`));
  expect(box.notGiven()).toBe("");
});

rootTest.for([
  [
    "a read-only mount",
    `mount --bind data data; mount -o remount,ro,bind data; ${CHOWN}`,
    /read-only/,
  ],
  ["a lack of CHOWN", `setpriv --bounding-set -all ${CHOWN}`, /CAP_CHOWN/],
  ["an unmapped id", `unshare --user --map-root-user ${CHOWN}`, /user namespace/],
])("%s is one warning", ([, script, cause]) => {
  const { status, stderr } = volume().mounted(script);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^data: warning: cannot change the owner of 4 files: .*\n$/);
  expect(stderr).toMatch(cause);
});

rootTest("follows the path's own link if root owns it", () => {
  const box = volume("ln -s data way");
  succeeded(box.sh("$T --chown 1500:1600=way -- true"));
  expect([box.notGiven(), box.owner("way")]).toEqual(["", ROOT]);
});

rootTest.for(["way", "way/", "way/secret"])("refuses %s if the app owns that link", (path) => {
  const box = volume("ln -s keep way; chown -h 1500 way");
  expect(refused(box.sh(`$T --chown 1500:1600=${path} -- true`))).toContain("belongs to uid 1500");
  expect([box.owner("keep"), box.owner("keep/secret")]).toEqual([ROOT, ROOT]);
});

// Only in a chroot, where a fault could harm nothing. The other builds need files from outside it.
rootTest.runIf(BUILD === "native").for(["/", "//.", "/data/..", "/absent/../..", "/top", "."])(
  "refuses %s, which is the root directory",
  (path) => {
    const box = volume("cp $T t; ln -s / top");
    const result = box.sh(`chroot . /t --chown 1500:1600=${path} -- /t --version`);
    expect(refused(result, 2)).toContain("will not give away /");
    expect([box.owner("."), box.owner("data")]).toEqual([ROOT, ROOT]);
  },
);

rootTest.for(["1500:1600", "${U}:${U}", "1500:/data"])("%s as a path is a warning", (written) => {
  const box = volume();
  const run = (value) => box.run(["--strict", "--user", "1500:1600", "--chown", value], { U: "7" });
  expect(refused(run(written))).toContain("write USER:GROUP=PATH");
  expect(box.list()).toEqual(volume().list());
  succeeded(run("1500:1600=data"));
  expect(box.notGiven()).toBe("");
  succeeded(run(`./${written}`));
});

rootTest.for(["${D:-new}", "data/a:b", "old:dir"])("%s is a path, with no warning", (path) => {
  const box = volume("mkdir old:dir");
  succeeded(box.run(["--strict", "--user", "1500:1600", "--chown", path]));
  expect(box.owner(path.replace("${D:-new}", "new"))).toBe(APP);
});
