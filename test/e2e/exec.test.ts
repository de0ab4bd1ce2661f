import { describe, expect, test } from "vitest";
import {
  BUILD,
  COMMANDS,
  isNative,
  refused,
  rootTest,
  sandbox,
  succeeded,
  until,
} from "../support/run.js";

const TREE = { "in/a.tmpl": "x\n" };

test("passes on arguments, stdin and the exit status", () => {
  const script = 'cat; printf "[%s]" "$0" "$@"; exit 42';
  const { status, stdout } = sandbox(TREE).run(
    ["in", "--", "sh", "-c", script, "", "--env-file", "${A}", "--"],
    {},
    "in",
  );
  expect({ status, stdout }).toEqual({ status: 42, stdout: "in[][--env-file][${A}][--]" });
});

test("finds the command on the final PATH, even one that it has just rendered", () => {
  const box = sandbox({ "bin/app.tmpl": "#!/bin/sh\necho ${A}", "early/app": "" });
  expect(
    succeeded(box.sh("chmod +x bin/app.tmpl; $T bin --set PATH=early:bin -- app", { A: "1" })),
  ).toBe("1\n");
});

test.for([
  ["absent", "", 127, /cannot run absent: not found on PATH/],
  ["sh -c x", "", 127, /a word of its own/],
  ["./plain", "", 126, /permission denied; make it executable/],
  ["./in", "", 126, /is a directory/],
  ["./app", "#!/absent/sh\n", 126, /interpreter \/absent\/sh is missing/],
  ["./app", "#!/usr/bin/env sh\r\n", 126, /ends in CR/],
  ["./app", "\ufeff#!/bin/sh\n", 126, /byte order mark/],
  ["./app", "echo no\n", 126, /needs a #! line/],
])("explains why %j with %j cannot run", ([command, content, status, message]) => {
  const box = sandbox({ ...TREE, app: content, plain: "" });
  expect(refused(box.sh('chmod +x app; $T -- "$C"', { C: command }), status)).toMatch(message);
});

test("explains a missing loader", () => {
  expect(
    refused(
      sandbox().sh("sed 's|/ld-linux|/no-linux|' /bin/true >app; chmod +x app; $T -- ./app"),
      126,
    ),
  ).toMatch(/loader \S+ is missing/);
});

test("a signal reaches the command, and its death is ours", async () => {
  const { child, output, ended } = sandbox().start(["--", "sh", "-c", "echo up; exec sleep 60"]);
  await until(() => output.stdout === "up\n");
  child.kill("SIGTERM");
  expect(await ended).toMatchObject({ signal: "SIGTERM" });
});

test("--expand-args keeps each argument whole", () => {
  const box = sandbox(TREE);
  expect(
    succeeded(
      box.run(["--expand-args", "--", "printf", "[%s]", "${S}", "${U:-80}", "$$", "$${S}"], {
        S: "a b",
      }),
    ),
  ).toBe("[a b][80][$$][${S}]");
  expect(refused(box.run(["in", "--expand-args", "--", "echo", "x${U}"]))).toMatch(
    /^<argument 1>:1:2: error: undefined variable U/,
  );
  expect(box.list("in")).toEqual(["a.tmpl"]);
});

describe.runIf(isNative)("nothing of us remains", () => {
  test.for([
    ["with defaults", ""],
    ["with signals ignored and blocked", "--ignore-signal=PIPE,TERM,HUP --block-signal=USR1,INT"],
  ])("%s", ([, signals]) => {
    const box = sandbox({ ...TREE, "v.yaml": "a: 1", "e.env": "" });
    // qemu-user maps the real-time signals to others, so only the classic ones are compared.
    const signalState = "sed -nE 's/^(Sig(Blk|Ign)):.{10}/\\1/p' /proc/self/status";
    const otherState =
      "bash -c 'ls /proc/$$/fd; umask; ulimit -Sn; read -r children </proc/$$/task/$$/children; echo $children' 7</dev/null 0<&-";
    const run = (wrapper) =>
      succeeded(
        box.sh(
          `umask 027; ulimit -Sn 777; env ${signals} ${wrapper} ${signalState}; ${wrapper} ${otherState}`,
        ),
      );
    const everything =
      "-q 'in/*.tmpl' --vars v.yaml --env-format dotenv -e e.env --wait file://in --expand-args";
    expect(run("$T in --")).toBe(run(""));
    expect(run(`$T ${everything} --`)).toBe(run(""));
  });

  test("the pid is the same", async () => {
    const { child, ended } = sandbox(TREE).start(["in", "--", "sh", "-c", "echo $$"]);
    expect((await ended).stdout).toBe(`${child.pid}\n`);
  });

  test("bytes that are not UTF-8, and odd names, pass through", () => {
    const script = `env $'A=\\xff\\xfe' 'a.b c=1' NODE_OPTIONS='--require x' $T - -- env -0 $'B=\\xfd' <<<'\${A}'`;
    const entries = sandbox()
      .sh(script)
      .bytes.toString("latin1")
      .split(/[\0\n]/);
    expect(entries).toEqual(
      expect.arrayContaining([
        "\xff\xfe",
        "A=\xff\xfe",
        "B=\xfd",
        "a.b c=1",
        "NODE_OPTIONS=--require x",
      ]),
    );
  });
});

describe("--user", () => {
  const DATABASES = {
    passwd: "root:x:0:0::/root:/bin/sh\napp:x:1500:1600::/home/app:/bin/sh\n",
    group: "app:x:1600:\nextra:x:1700:other,app\n",
  };
  const MOUNT = "mount --bind passwd /etc/passwd; mount --bind group /etc/group";

  rootTest.for([
    ["app", "1500 1600 1700 /home/app"],
    ["1500", "1500 1600 1700 /home/app"],
    ["app:extra", "1500 1700 /home/app"],
    ["2000:2001", "2000 2001 /"],
    ["2000", "2000 0 /"],
  ])("%s is %s", ([user, identity]) => {
    const result = sandbox(DATABASES).mounted(
      `${MOUNT}; $T --user ${user} -- sh -c 'echo $(id -u) $(id -G) $HOME'`,
      { HOME: "/root" },
    );
    expect(succeeded(result)).toBe(`${identity}\n`);
  });

  rootTest("owns what the run creates, and nothing else", () => {
    const box = sandbox({ "in/a.tmpl": "", "in/sub/b.tmpl": "", "out/a": "old" });
    expect(
      succeeded(
        box.sh("$T in:out --user 15:16; stat -c %u:%g out out/a out/sub out/sub/b | xargs"),
      ),
    ).toBe("0:0 0:0 15:16 15:16\n");
  });

  test("an unknown name fails before anything is written", () => {
    const box = sandbox(TREE);
    expect(refused(box.run(["in", "--user", "no-such-name", "--", "echo"]))).toContain(
      "no user no-such-name",
    );
    expect(refused(box.run(["in", "--user", "0:no-such-name"]))).toContain("no group no-such-name");
    expect(box.list("in")).toEqual(["a.tmpl"]);
  });

  rootTest("without privileges, only the current user will do", () => {
    const asUser =
      "setpriv --reuid 1500 --regid 1600 --clear-groups --inh-caps +dac_read_search --ambient-caps +dac_read_search";
    expect(succeeded(sandbox().sh(`${asUser} $T --user 1500 -- id -g`))).toBe("1600\n");
    expect(refused(sandbox().sh(`${asUser} $T --user 1501 -- id`))).toContain(
      "only root can change",
    );
  });
});

test.runIf(isNative)("--install copies the executable for anyone to run", () => {
  const script = `umask 077; $T --install shared/; $T --install shared; $T --install b; cmp b ${COMMANDS[BUILD].at(-1)}; stat -c %a b shared/*`;
  expect(succeeded(sandbox().sh(script))).toBe("755\n755\n");
});

test.runIf(!isNative)("--install says that it needs a single file", () => {
  expect(refused(sandbox().run(["--install", "x"]))).toContain("one file");
});

rootTest("errors go to the termination log too, cut to size", () => {
  const box = sandbox({
    "t.tmpl": "${é}\n".repeat(200),
    "dev/null": "",
    "dev/termination-log": "old",
  });
  const stderr = refused(
    box.mounted("mount --bind /dev/null dev/null; mount --rbind dev /dev; $T t.tmpl"),
  );
  expect(box.bytes("dev/termination-log")).toHaveLength(4096);
  expect(stderr.startsWith(box.read("dev/termination-log"))).toBe(true);
});

test("colours errors on a terminal, unless NO_COLOR is set", () => {
  const onTerminal = (env) => sandbox().sh('script -qec "$T absent" /dev/null', env).stdout;
  expect(onTerminal({})).toContain("\x1b[1;31merror:");
  expect(onTerminal({ NO_COLOR: "1" })).toContain("absent: error:");
});

test("has help, a version, and a status for usage errors", () => {
  expect(succeeded(sandbox().run(["-h"], { TMPLEXEC_MODE: "bad" }))).toContain("Examples:");
  expect(succeeded(sandbox().run(["--version"]))).toMatch(/^tmplexec \d+\.\d+\.\d+\n$/);
  expect(refused(sandbox().run(["--", "true"], { TMPLEXEC_MODE: "bad" }), 2)).toContain(
    "TMPLEXEC_MODE takes",
  );
});
