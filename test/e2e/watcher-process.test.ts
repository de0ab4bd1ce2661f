import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BUILD, isNative, refused, rootTest, sandbox, succeeded, until } from "../support/run.js";

const FILES = { "a.tmpl": "${A}", "e.env": "A=1\n" };
const WATCH = ["-q", "--watch", "-e", "e.env", "a.tmpl"];

function statOf(pid) {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const [state, parent, , session] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return { isRunning: state !== "Z", parent: Number(parent), session: Number(session) };
  } catch {
    return { isRunning: false };
  }
}

/** The command is `cat`, which ends when the test closes its stdin. */
async function startBesideCat(options = []) {
  const box = sandbox(FILES);
  const started = box.start([...WATCH, ...options, "--", "cat"]);
  started.child.stdin.write("up\n");
  await until(() => started.output.stdout === "up\n");
  const watchers = readdirSync("/proc").filter((pid) => statOf(pid).parent === started.child.pid);
  expect(watchers).toHaveLength(1);
  return { box, ...started, watcher: Number(watchers[0]) };
}

describe.runIf(isNative)("the watcher beside a command", () => {
  test("has a session of its own, out of reach of Ctrl-C", async () => {
    const { watcher } = await startBesideCat();
    expect(statOf(watcher).session).toBe(watcher);
  });

  test("does not hold the command's stdin", async () => {
    const { child, watcher } = await startBesideCat();
    expect(readlinkSync(`/proc/${watcher}/fd/0`)).not.toBe(readlinkSync(`/proc/${child.pid}/fd/0`));
  });

  test("holds no other descriptor of the command's", () => {
    // The command goes on only once the pipe that it has closed has reached its end.
    const command = "sh -c 'exec 7>&-; cat done'";
    const script = `mkfifo done; exec 7> >(cat; echo closed >done); exec $T ${WATCH.join(" ")} -- ${command}`;
    expect(succeeded(sandbox(FILES).sh(script))).toBe("closed\n");
  });

  test("ignores the signals that reload apps, but its programs do not", async () => {
    const reload = "grep SigIgn /proc/self/status";
    const { box, output, watcher } = await startBesideCat(["--reload", reload]);
    box.write("e.env", "A=2\n");
    await until(() => output.stdout.includes("SigIgn"));
    expect(parseInt(output.stdout.trim().slice(-4), 16)).toBe(0);
    for (const signal of ["SIGHUP", "SIGUSR1", "SIGUSR2"]) process.kill(watcher, signal);
    box.write("e.env", "A=3\n");
    await until(() => box.read("a") === "3", 20_000);
  });

  test("ends when the command does", async () => {
    const { child, ended, watcher } = await startBesideCat();
    child.stdin.end();
    expect(await ended).toMatchObject({ status: 0, stderr: "" });
    await until(() => !statOf(watcher).isRunning);
  });

  test("ends when the command is killed, and stops a reload that is running", async () => {
    const reload = "sh -c 'echo $$; exec sleep 600'";
    const { box, child, output, ended, watcher } = await startBesideCat(["--reload", reload]);
    box.write("e.env", "A=22\n");
    await until(() => /\d\n/.test(output.stdout));
    child.kill("SIGKILL");
    await ended;
    const pids = [watcher, Number(output.stdout.split("\n")[1])];
    await until(() => pids.every((pid) => !statOf(pid).isRunning));
  });

  // qemu-user has only the ordinary fork.
  rootTest.runIf(BUILD !== "arm64").for(["", "unshare -pf --mount-proc"])(
    "is no child for the command to wait for, under %j",
    (prefix) => {
      const wait =
        "import os\ntry: os.waitpid(-1, os.WNOHANG)\nexcept ChildProcessError: print('none')";
      const box = sandbox({ ...FILES, "wait.py": wait });
      expect(succeeded(box.sh(`${prefix} $T ${WATCH.join(" ")} -- python3 wait.py`))).toBe(
        "none\n",
      );
    },
  );
});

test.runIf(!isNative)("a Node build refuses to watch beside a command, and writes nothing", () => {
  const box = sandbox(FILES);
  expect(refused(box.run([...WATCH, "--", "true"]), 2)).toContain("needs the native executable");
  expect(box.list()).not.toContain("a");
});
