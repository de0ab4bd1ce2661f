import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isNative, refused, rootTest, sandbox, succeeded, until } from "../support/run.js";

const APP = ["--", "echo", "app"];

/** A sandbox in which each file that starts with `#!` is executable. */
function withScripts(files) {
  const box = sandbox(files);
  for (const [name, content] of Object.entries(files)) {
    if (content.startsWith("#!")) chmodSync(join(box.dir, name), 0o755);
  }
  return box;
}

const script = (body) => `#!/bin/sh\n${body}\n`;

/** Throws unless `text` is a pid, so that a garbled one cannot pass for a process that has ended. */
function isRunning(text) {
  expect(text).toMatch(/^[1-9]\d*\n$/);
  try {
    return !readFileSync(`/proc/${Number(text)}/stat`, "utf8").includes(") Z ");
  } catch (error) {
    if (error.code !== "ENOENT" && error.code !== "ESRCH") throw error;
    return false;
  }
}

describe.for(["--setup", "--run"])("%s", (option) => {
  test("runs each program to its end, with our stdout and stderr", () => {
    const box = withScripts({ slow: script("sleep .1; echo one; echo err >&2") });
    expect(box.run([option, "./slow", option, "echo two", ...APP])).toMatchObject({
      status: 0,
      stdout: "one\ntwo\napp\n",
      stderr: "err\n",
    });
  });

  test("leaves stdin to the command", () => {
    const result = sandbox().run([option, "cat - /dev/stdin", "--", "sed", "s/^/app:/"], {}, "x\n");
    expect(succeeded(result)).toBe("app:x\n");
  });

  test.for([
    [script("exit 7"), 7, "./step failed with status 7"],
    [script("kill -KILL $$"), 137, "./step was killed by SIGKILL"],
    ["#!/absent\n", 126, "cannot run ./step: its interpreter /absent is missing"],
    ["plain", 126, "cannot run ./step: permission denied"],
  ])("ends the run if the program is %j", ([step, status, message]) => {
    const result = withScripts({ step }).run([option, "./step", option, "echo next", ...APP]);
    expect(refused(result, status)).toContain(`${option}: ${message}`);
  });
});

test("a missing program gives 127, and is shown as written", () => {
  const stderr = refused(sandbox().run(["--run", "${P} x", ...APP], { P: "hunter2" }), 127);
  expect(stderr).toBe("tmplexec: error: --run: cannot run ${P}: not found on PATH\n");
});

test("a file with no #! line is not handed to a shell", () => {
  const result = sandbox({ step: "echo ran\n" }).sh("chmod +x step; $T --run ./step -- true");
  expect(refused(result, 126)).toContain("needs a #! line");
});

test("what was written stays when --run fails", () => {
  const box = sandbox({ "a.tmpl": "x" });
  refused(box.run(["a.tmpl", "--run", "false", ...APP]));
  expect(box.read("a")).toBe("x");
});

test("what a step leaves in the background goes on", () => {
  const box = withScripts({ step: script("sleep 60 >&- 2>&- & echo $! >pid") });
  succeeded(box.run(["--run", "./step", "--", "true"]));
  expect(isRunning(box.read("pid"))).toBe(true);
  process.kill(Number(box.read("pid")));
});

rootTest("a step needs no /dev/null", () => {
  const result = sandbox().mounted("mount -t tmpfs none /dev; echo x | $T --run cat -- echo app");
  expect(succeeded(result)).toBe("app\n");
});

test("a step has an empty stdin even if ours is closed", () => {
  expect(succeeded(sandbox().sh("$T --run cat -- echo app <&-"))).toBe("app\n");
});

describe("--umask", () => {
  test("applies to the steps and the command", () => {
    const steps = ["--setup", "sh -c umask", "--run", "sh -c umask"];
    const result = sandbox().run(["--umask", "027", ...steps, "--", "sh", "-c", "umask"]);
    expect(succeeded(result)).toBe("0027\n0027\n0027\n");
  });

  test("does not apply to what we write", () => {
    const box = sandbox({ "in/a.tmpl": "" });
    const result = box.sh(
      "chmod 644 in/*; $T --umask 077 --setup true in:out -- stat -c %a out out/a",
    );
    expect(succeeded(result)).toBe("755\n644\n");
  });
});

describe("a folder of hooks", () => {
  test("runs in name order, without dot files and folders", () => {
    const names = ["b", "10", "9", "B", ".hidden", "sub/x"];
    const box = withScripts(Object.fromEntries(names.map((n) => [`h/${n}`, script(`echo ${n}`)])));
    expect(succeeded(box.run(["--run", "h/", ...APP]))).toBe("10\n9\nB\nb\napp\n");
  });

  test("may be a ConfigMap, whose files are links", () => {
    const box = withScripts({ "h/..1/a": script("echo a") });
    const result = box.sh("ln -s ..1 h/..data; ln -s ..data/a h/a; $T --run h/ -- true");
    expect(succeeded(result)).toBe("a\n");
  });

  test("may be missing", () => {
    expect(succeeded(sandbox().run(["--run", "absent/", ...APP]))).toBe("app\n");
  });

  test("may be filled by an earlier step", () => {
    const box = withScripts({ "seed/a": script("echo a") });
    const result = box.run(["--setup", "cp -r seed h", "--setup", "h/", ...APP]);
    expect(succeeded(result)).toBe("a\napp\n");
  });

  test("is an error if it is a file", () => {
    const result = sandbox({ h: "" }).run(["--run", "h/", ...APP]);
    expect(refused(result, 126)).toContain("cannot list h/: not a directory");
  });

  test("warns of a file that is not executable, in its turn", () => {
    const box = withScripts({ "h/1": script("echo 1"), "h/2": "", "h/3": script("echo 3") });
    expect(succeeded(box.sh("$T --run h/ -- true 2>&1"))).toMatch(
      /^1\n.*warning: --run: h\/2 is not executable.*\n3\n$/,
    );
  });

  test.for([[[]], [["--check"]]])(
    "warns of a hook that expects to be sourced, given %j",
    (args) => {
      const box = withScripts({ "h/a.envsh": script("export A=1"), "h/b.envsh": "" });
      const { status, stderr } = box.run([...args[0], "--setup", "h/", "--", "true"]);
      expect(status).toBe(0);
      expect(stderr).toMatch(/^.*h\/a.envsh is not sourced.*\n.*h\/b.envsh is not sourced.*\n$/);
      const mended = "mv h/a.envsh h/a.sh; rm h/b.envsh; $T --setup h/ --export A=1 -- printenv A";
      expect(succeeded(box.sh(mended))).toBe("1\n");
    },
  );

  test("stops at the hook that fails, and names it", () => {
    const box = withScripts({ "h/1": script("exit 3"), "h/2": script("echo 2") });
    const result = box.run(["--run", "${DIR}/", ...APP], { DIR: "h" });
    expect(refused(result, 3)).toContain("${DIR}/1 failed with status 3");
  });

  rootTest("on a noexec mount is an error, and is not skipped", () => {
    const box = withScripts({ a: script("") });
    const mount = "mkdir h; mount -t tmpfs -o noexec none h; cp a h";
    expect(refused(box.mounted(`${mount}; $T --run h/ -- echo app`), 126)).toContain("noexec");
  });
});

describe("--check", () => {
  test("runs nothing, and warns of a missing program", () => {
    const result = sandbox().run(["--check", "--setup", "echo ran", "--run", "absent", ...APP]);
    expect(result).toMatchObject({ status: 0, stdout: "" });
    expect(result.stderr).toBe("tmplexec: warning: --run: cannot run absent: not found on PATH\n");
  });

  test("looks at each hook", () => {
    const box = withScripts({ "h/a": "#!/absent\n", "h/b": "" });
    const { stderr } = box.run(["--check", "--run", "h/", ...APP]);
    expect(stderr).toMatch(/cannot run h\/a: its interpreter.*\n.*h\/b is not executable/);
  });

  test("does not miss a --run program that would be rendered", () => {
    succeeded(
      sandbox({ "step.tmpl": "" }).run(["--check", "step.tmpl", "--run", "./step", ...APP]),
    );
  });
});

describe("a --setup program that the app could change", () => {
  const FILES = { "data/x": script("echo ran"), "safe/x": script("echo safe") };
  const CHOWN = "--user 15:16 --chown data";

  rootTest.for([
    ["below the path", "", "data/x"],
    ["that is not there yet", "", "data/later"],
    ["by way of ..", "", "safe/../data/x"],
    ["through a link to it", "ln -s ../data/x safe/link", "safe/link"],
    ["through a link to its folder", "ln -s data link", "link/x"],
    ["through a link below the path that leads out", "ln -s ../safe data/out", "data/out/x"],
    ["with the path given as a link", "mv data real; ln -s real data", "real/x"],
    ["on PATH", "PATH=$PWD/data:$PATH", "x"],
    ["that an earlier folder on PATH could hide", "PATH=$PWD/data/bin:$PATH", "echo"],
    ["as a folder of hooks", "", "data/"],
    ["as a missing folder of hooks", "", "data/hooks/"],
    ["as a hook that is a link", "ln -s ../data/x safe/y", "safe/"],
    ["as an interpreter", "echo '#!data/x' >safe/x", "safe/x"],
    [
      "as an interpreter's interpreter",
      "cp -p safe/x y; echo '#!data/x' >y; echo '#!y' >safe/x",
      "safe/x",
    ],
    ["as what env finds", "echo '#!/usr/bin/env -S x -e' >safe/x; PATH=$PATH:$PWD/data", "safe/x"],
  ])("%s is refused before any step has run", ([, prepare, program]) => {
    const result = withScripts(FILES).sh(
      `${prepare}\n$T ${CHOWN} --setup '/bin/echo first' --setup ${program} -- true`,
    );
    expect(refused(result)).toContain("is reached through --chown data");
  });

  rootTest("by a link that an earlier step made is refused in its turn", () => {
    const result = withScripts(FILES).sh(
      `$T ${CHOWN} --setup 'ln -s data/x x' --setup ./x -- true`,
    );
    expect(refused(result)).toContain("./x is reached through --chown data");
  });

  rootTest.for([
    ["beside the path, with a name that starts alike", "mv safe data2", "data2/x"],
    ["found on PATH before the path", "PATH=$PWD/safe:$PWD/data:$PATH", "x"],
  ])("is not one %s", ([, prepare, program]) => {
    const result = withScripts(FILES).sh(`${prepare}; $T ${CHOWN} --setup ${program} -- true`);
    expect(succeeded(result)).toBe("safe\n");
  });

  rootTest("is no concern of --run, which has only the app's rights", () => {
    expect(succeeded(withScripts(FILES).sh(`$T ${CHOWN} --run data/x -- true`))).toBe("ran\n");
  });
});

describe("a stop signal", () => {
  /** Starts a run whose step prints a line when it is ready, and signals us then. */
  async function stop(signal, body, files = {}) {
    const box = withScripts({ step: script(body), ...files });
    const { child, output, ended } = box.start(["--run", "./step", "--run", "echo next", ...APP]);
    await until(() => output.stdout.includes("\n"));
    child.kill(signal);
    return { box, ...(await ended) };
  }

  test.for([
    ["TERM", 143],
    ["INT", 130],
    ["HUP", 129],
    ["QUIT", 131],
    ["USR1", 138],
  ])(
    "%s is passed on, and ends the run with %i though the step succeeds",
    async ([name, status]) => {
      const body = `trap 'echo got; exit 0' ${name}; echo up; while :; do sleep .05; done`;
      const result = await stop(`SIG${name}`, body);
      expect(result).toMatchObject({ status, stdout: "up\ngot\n" });
      expect(result.stderr).toContain(`./step was stopped by SIG${name}`);
    },
  );

  test.for([
    ["a child", "sh -c"],
    ["a child in a group of its own", "timeout 60 sh -c"],
    ["a child in a session of its own", "setsid sh -c"],
    ["a child that ignores it", "env --ignore-signal=TERM sh -c"],
  ])("leaves nothing of %s", async ([, starter]) => {
    const { status, stdout } = await stop(
      "SIGTERM",
      `${starter} 'echo $$; exec sleep 600 >&- 2>&-' & wait`,
    );
    expect(status).toBe(143);
    expect(isRunning(stdout)).toBe(false);
  });

  test("lets a child tidy up after the shell that ran it has died", async () => {
    const inner = script("trap 'touch tidy; exit' TERM; echo up; while :; do sleep .05; done");
    const { box } = await stop("SIGTERM", "./inner; :", { inner });
    expect(existsSync(join(box.dir, "tidy"))).toBe(true);
  });

  describe.for([
    ["TERM", 143],
    ["USR1", 138],
  ])("%s, when we are pid 1,", ([name, status]) => {
    rootTest("reaches the step", () => {
      const box = withScripts({ step: script(`kill -${name} 1; exec sleep 60`) });
      const result = box.sh("unshare -pf --mount-proc $T --run ./step -- echo app");
      expect(refused(result, status)).toContain(`stopped by SIG${name}`);
    });

    rootTest("ends a wait", () => {
      const stopper = `until [ -s log ]; do sleep .05; done; kill -${name} 1; sleep 1; touch late`;
      const start = `(${stopper}) & exec $T --wait file://late -- echo app 2>log`;
      refused(sandbox({ start }).sh("unshare -pf --mount-proc sh start"), status);
    });
  });
});

describe.runIf(isNative)("what a step inherits is what the command would", () => {
  test.for(["", "--ignore-signal=PIPE,TERM,HUP,CHLD --block-signal=USR1,INT,CHLD"])(
    "signals, given %j",
    (signals) => {
      // qemu-user maps the real-time signals to others, so only the classic ones are compared.
      const box = sandbox({ "state.sed": "s/^(Sig(Blk|Ign)):.{10}/\\1/p" });
      const show = "sed -nEf state.sed /proc/self/status";
      const direct = succeeded(box.sh(`env ${signals} ${show}`));
      const result = box.sh(`env ${signals} $T --setup '${show}' --run '${show}' -- ${show}`);
      expect(succeeded(result)).toBe(direct.repeat(3));
    },
  );

  test("descriptors", () => {
    const box = sandbox({ "in/a.tmpl": "", "e.env": "" });
    const show = "ls /proc/self/fd";
    const direct = succeeded(box.sh(`${show} 7<e.env`));
    const result = box.sh(`$T in -e e.env --setup '${show}' --run '${show}' -- true 7<e.env`);
    expect(succeeded(result)).toBe(direct.repeat(2));
  });
});

describe.runIf(isNative)("other processes", () => {
  rootTest("that are orphaned during a step are reaped by pid 1", () => {
    const body = "(true & echo $! >pid); while [ -d /proc/$(cat pid) ]; do sleep .02; done";
    const box = withScripts({ step: script(body) });
    const result = box.sh("unshare -pf --mount-proc $T --run 'timeout 30 ./step' -- echo app");
    expect(succeeded(result)).toBe("app\n");
  });

  test("that were our children from the start stay the command's to reap", () => {
    const box = sandbox({ "reap.py": "import os; print(os.wait()[1] >> 8)" });
    const result = box.sh("(sleep .1; exit 9) & exec $T --run 'sleep .3' -- python3 reap.py");
    expect(succeeded(result)).toBe("9\n");
  });
});
