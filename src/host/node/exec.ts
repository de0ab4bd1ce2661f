import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { toUnicode } from "../../base/text.js";
import { SystemError } from "../errors.js";
import { type Child, STILL_RUNNING } from "../process.js";
import { call, codeOf } from "./files.js";
import { dieBy, nodeSignals, stopListening, wake } from "./signals.js";

const FORWARDED: NodeJS.Signals[] = [
  "SIGHUP",
  "SIGINT",
  "SIGQUIT",
  "SIGUSR1",
  "SIGUSR2",
  "SIGALRM",
  "SIGTERM",
  "SIGCONT",
  "SIGWINCH",
];

/** A true exec from Node 22.15 on, and a child process before that. */
export async function exec(path: string, args: string[], entries: string[]): Promise<number> {
  const file = toUnicode(path);
  const argv = args.map(toUnicode);
  const env = toObject(entries.map(toUnicode));
  await nodeSignals.settle();
  const { execve } = process;
  if (execve === undefined) return runChild(file, argv, env);
  // Node ignores these two, and that would be inherited. A handler is reset by the exec.
  process.on("SIGPIPE", () => {}).on("SIGXFSZ", () => {});
  return call(() => execve(file, argv, env));
}

export function start(path: string, args: string[], entries: string[]): Promise<Child> {
  const argv = args.map(toUnicode);
  // For "ignore" Node opens /dev/null, which an image need not have.
  const stdin = existsSync("/dev/null") ? "ignore" : "pipe";
  const child = call(() =>
    spawn(toUnicode(path), argv.slice(1), {
      argv0: argv[0]!,
      env: toObject(entries.map(toUnicode)),
      stdio: [stdin, "inherit", "inherit"],
      detached: true,
    }),
  );
  child.stdin?.destroy();
  let end = STILL_RUNNING;
  child.on("exit", (status, signal) => {
    end = signal === null ? status! : -constants.signals[signal];
    wake();
  });
  return new Promise((resolve, reject) => {
    child.on("error", (error) => reject(new SystemError(codeOf(error))));
    child.on("spawn", () => resolve({ pid: child.pid!, poll: () => end }));
  });
}

function toObject(entries: string[]): NodeJS.ProcessEnv {
  const env = Object.create(null) as NodeJS.ProcessEnv;
  for (const entry of entries) {
    const equals = entry.indexOf("=");
    if (equals > 0) env[entry.slice(0, equals)] ??= entry.slice(equals + 1);
  }
  return env;
}

function runChild(file: string, argv: string[], env: NodeJS.ProcessEnv): Promise<number> {
  return new Promise((resolve, reject) => {
    // Listening comes first, or a signal sent as soon as the child runs would end only us.
    for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
    stopListening();
    const child = call(() =>
      spawn(file, argv.slice(1), { argv0: argv[0]!, env, stdio: "inherit" }),
    );
    child.on("error", (error) => reject(new SystemError(codeOf(error))));
    child.on("exit", (status, signal) => (signal === null ? resolve(status ?? 1) : dieBy(signal)));
  });
}
