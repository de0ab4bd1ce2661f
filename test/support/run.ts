import { spawn, spawnSync } from "node:child_process";
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");

export const COMMANDS = {
  native: [`${ROOT}/dist/tmplexec`],
  node: [process.execPath, "--", `${ROOT}/lib/cli.js`],
  arm64: ["qemu-aarch64-static", `${ROOT}/dist/tmplexec-linux-arm64`],
  sanitized: [`${ROOT}/build/tmplexec-sanitized`],
};

export const BUILD = process.env.TEST_BUILD ?? "native";
export const PATH = "/usr/sbin:/usr/bin:/sbin:/bin";
/** A process that exits or execs keeps what it holds, so leak reports would be noise. */
const BASE_ENV = {
  PATH,
  ...(BUILD === "sanitized" && {
    ASAN_OPTIONS:
      "detect_leaks=0:exitcode=99:log_path=stderr:handle_segv=0:detect_stack_use_after_return=0",
  }),
};

/** Mounts and other users need root. Elsewhere these show as skipped, but never in CI. */
export const rootTest =
  process.getuid() === 0 || process.env.CI
    ? test
    : test.extend({ root: [({ skip }) => skip("needs root"), { auto: true }] });
/** For what the manual promises of the native builds alone. */
export const isNative = BUILD !== "node";

/** A directory for one test, and the ways to run things in it. */
export function sandbox(files = {}, command = COMMANDS[BUILD]) {
  const dir = mkdtempSync(join(tmpdir(), "tmplexec-test-"));
  chmodSync(dir, 0o755);
  onTestFinished(() => until(() => tryToRemove(dir)));

  const write = (name, content) => {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);

  const settings = (env) => ({ cwd: dir, env: { ...BASE_ENV, ...env } });
  const exec = ([program, ...args], env = {}, input = "") => {
    const result = spawnSync(program, args, {
      ...settings(env),
      input,
      maxBuffer: 1 << 30,
      timeout: 100_000,
    });
    if (result.error && result.error.code !== "EPIPE") throw result.error;
    const { status, signal, stdout } = result;
    return {
      status,
      signal,
      bytes: stdout,
      stdout: withoutNoise(stdout.toString()),
      stderr: withoutNoise(result.stderr.toString()),
    };
  };

  return {
    dir,
    write,
    exec,
    read: (name) => withoutNoise(readFileSync(join(dir, name), "utf8")),
    bytes: (name) => readFileSync(join(dir, name)),
    list: (name = ".") => readdirSync(join(dir, name), { recursive: true }).sort(),
    run: (args, env = {}, input = "") => exec([...command, ...args], env, input),
    /** A bash script, in which $T is the program. */
    sh: (script, env = {}) =>
      exec(["bash", "--norc", "-c", `umask 022; ${script}`], { T: command.join(" "), ...env }),
    /** The same with mounts of its own. */
    mounted: (script, env = {}) =>
      exec(["unshare", "-m", "bash", "--norc", "-c", script], { T: command.join(" "), ...env }),
    start: (args, env = {}) =>
      watch(spawn(command[0], [...command.slice(1), ...args], settings(env))),
  };
}

/** A process that has just been killed, or its child, may still add a file. */
function tryToRemove(dir) {
  try {
    rmSync(dir, { recursive: true, force: true });
    return true;
  } catch (error) {
    if (error.code !== "ENOTEMPTY") throw error;
    return false;
  }
}

/** The sanitizer warns of the runtime's coroutines at every start. */
function withoutNoise(text) {
  if (BUILD !== "sanitized") return text;
  return text.replace(
    /(?<=^|\0)==\d+==WARNING: ASan (doesn't fully support|is ignoring).*\r?\n(False.*\nFor details.*\n)?/gm,
    "",
  );
}

function watch(child) {
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (chunk) => (output.stdout += chunk));
  child.stderr.on("data", (chunk) => (output.stderr = withoutNoise(output.stderr + chunk)));
  onTestFinished(() => child.kill("SIGKILL"));
  const ended = new Promise((done) =>
    child.on("close", (status, signal) => done({ status, signal, ...output })),
  );
  return { child, output, ended };
}

export async function until(condition, milliseconds = 60_000) {
  const deadline = Date.now() + milliseconds;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`never came true: ${condition}`);
    await new Promise((done) => setTimeout(done, 5));
  }
}

/** Asserts a silent success, and gives its stdout. */
export function succeeded({ status, stderr, stdout }) {
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

/** Asserts a refusal with no output, and gives its stderr. */
export function refused({ status, stdout, stderr }, wanted = 1) {
  expect({ status, stdout }, stderr).toEqual({ status: wanted, stdout: "" });
  return stderr;
}
