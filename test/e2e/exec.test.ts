import { readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  BUILD,
  COMMANDS,
  isNative,
  PATH,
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
  ["./app", "#!/bin/sh\r\n", 126, /ends in CR/],
  ["./app", "#!\n", 126, /names no interpreter/],
  ["./app", "#!./plain\n", 126, /interpreter .\/plain cannot run: permission denied/],
  ["./app", "\ufeff#!/bin/sh\n", 126, /byte order mark/],
  ["./app", "echo no\n", 126, /needs a #! line/],
])("explains why %j with %j cannot run", ([command, content, status, message]) => {
  const box = sandbox({ ...TREE, app: content, plain: "" });
  expect(refused(box.sh('chmod +x app; $T -- "$C"', { C: command }), status)).toMatch(message);
});

test.for([
  ["a CR that its interpreter takes", "#!/bin/echo x\r\n", "x\r ./app\n"],
  ["a CR that env -S takes for a blank", "#!/usr/bin/env -S echo\r\n", "./app\n"],
  ["a NUL after the interpreter", "#!/bin/echo\0junk\n", "./app\n"],
  ["no line end", "#! /bin/echo", "./app\n"],
])("runs a script whose #! line has %s", ([, app, output]) => {
  expect(succeeded(sandbox({ app }).sh("chmod +x app; $T -- ./app"))).toBe(output);
});

test("a broken program is not passed over for a later one on PATH", () => {
  const box = sandbox({ "a/app": "#!/absent\n", "b/app": "#!/bin/echo\n" });
  const result = box.sh("chmod +x ?/app; $T --set PATH=a:b -- app");
  expect(refused(result, 126)).toContain("interpreter /absent is missing");
});

describe("on a noexec mount", () => {
  const MOUNT = "mkdir 'm n'; mount -t tmpfs -o noexec none 'm n'; cp /bin/echo 'm n/echo'";

  rootTest.for(["755", "644"])("a program of mode %s is blamed on the mount", (mode) => {
    const result = sandbox().mounted(`${MOUNT}; chmod ${mode} m*/echo; $T -- m*/echo`);
    expect(refused(result, 126)).toMatch(/is on a noexec mount(?!.*chmod)/);
  });

  rootTest("a program gives way to a later one on PATH", () => {
    const result = sandbox().mounted(`${MOUNT}; $T --set 'PATH=m n:/bin' -- echo later`);
    expect(succeeded(result)).toBe("later\n");
  });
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
  expect(
    succeeded(
      sandbox().run(["--expand-args", "--", "printf", "[%s]", "${S}", "${U:-80}", "$$", "$${S}"], {
        S: "a b",
      }),
    ),
  ).toBe("[a b][80][$$][${S}]");
});

test("an error in an argument stops the run before anything is written", () => {
  const box = sandbox(TREE);
  expect(refused(box.run(["in", "--expand-args", "--", "echo", "x${U}"]))).toMatch(
    /^<argument 1>:1:2: error: undefined variable U/,
  );
  expect(box.list("in")).toEqual(["a.tmpl"]);
});

describe.runIf(isNative)("nothing of us remains", () => {
  test.for([
    ["with defaults", ""],
    [
      "with signals ignored and blocked",
      "--ignore-signal=PIPE,TERM,HUP,CHLD --block-signal=USR1,INT",
    ],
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
      "-q 'in/*.tmpl' --vars v.yaml --env-format dotenv -e e.env --wait file://in --expand-args --setup true --run true";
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

describe("--envsubst into a closed pipe", () => {
  const statusWith = (prefix) =>
    sandbox().sh(`yes | ${prefix} $T --envsubst | head -c1 >/dev/null; echo \${PIPESTATUS[1]}`);

  test("is killed by SIGPIPE, without a word", () => {
    expect(succeeded(statusWith(""))).toBe("141\n");
  });

  test.runIf(isNative)("fails with a message if SIGPIPE came ignored", () => {
    const { stdout, stderr } = statusWith("env --ignore-signal=PIPE");
    expect(stdout).toBe("1\n");
    expect(stderr).toContain("broken pipe");
  });
});

describe.for(isNative ? [] : [["/bin/sh"], ["busybox", "sh"]])(
  "the npm command under %s",
  (shell) => {
    const script = COMMANDS.node.at(-1);
    const env = { PATH: `${dirname(process.execPath)}:${PATH}` };
    const linked = (name, files = {}) => {
      const box = sandbox(files, [...shell, `./${name}`]);
      symlinkSync(script, join(box.dir, name));
      return box;
    };

    test("asks nothing of env", () => {
      expect(readFileSync(script, "utf8").split("\n")[0]).toBe("#!/bin/sh");
    });

    test("keeps --env-file from Node", () => {
      const box = linked("tmplexec", { "a.env": "A=${B:-ours}" });
      expect(succeeded(box.run(["--env-file", "a.env", "-"], env, "${A}"))).toBe("ours");
      expect(refused(box.run(["--env-file", "absent", "-"], env))).toContain("absent: error");
    });

    test("is envsubst through a link of that name", () => {
      expect(succeeded(linked("envsubst").run([], { ...env, A: "1" }, "$A$B"))).toBe("1");
    });

    test("passes on the environment as it was before the shell", () => {
      const given = { ...env, "node.name": "a b", IFS: "x", LONG: "x".repeat(120_000) };
      const entries = succeeded(linked("tmplexec").run(["--", "env", "-0"], given)).split("\0");
      const expected = Object.entries(given).map(([name, value]) => `${name}=${value}`);
      expect(entries.slice(0, -1).sort()).toEqual(expected.sort());
    });
  },
);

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

test("gives help even if a variable of ours is bad", () => {
  expect(succeeded(sandbox().run(["-h"], { TMPLEXEC_MODE: "bad" }))).toContain("Examples:");
});

test("prints its version", () => {
  expect(succeeded(sandbox().run(["--version"]))).toMatch(/^tmplexec \d+\.\d+\.\d+\n$/);
});

test("a bad variable of ours is a usage error", () => {
  expect(refused(sandbox().run(["--", "true"], { TMPLEXEC_MODE: "bad" }), 2)).toContain(
    "TMPLEXEC_MODE takes",
  );
});
