// Timing and memory, in a scratch directory on tmpfs and with an environment as small as a container's.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const ROUNDS = 5;
/** A machine's speed can drift within a second, so a round of many runs is split into turns. */
const MOST_RUNS_IN_TURN = 10;
export const dir = mkdtempSync("/dev/shm/tmplexec-bench-");
export const env = {
  PATH: "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
  HOME: "/",
  HOST: "shop.example",
  PORT: "8080",
};
process.on("exit", () => rmSync(dir, { recursive: true, force: true }));

export function write(name, content) {
  mkdirSync(dirname(join(dir, name)), { recursive: true });
  writeFileSync(join(dir, name), content);
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * The median milliseconds of each command. They take turns, round after round, so that a machine
 * whose speed drifts treats them alike. Unless `prepare` says otherwise, `out` is removed before
 * every run.
 */
export function time(commands, runs, { status: wantedStatus = 0, variables, prepare } = {}) {
  const samples = commands.map(() => []);
  const runsInTurn = Math.min(runs, MOST_RUNS_IN_TURN);
  for (let done = 0; done < ROUNDS * runs; done += runsInTurn) {
    const options = [
      "-N",
      "-i",
      "--runs",
      `${runsInTurn}`,
      "--prepare",
      prepare ?? "rm -rf out",
      "--export-json",
      "times.json",
    ];
    execFileSync("hyperfine", [...options, ...commands], {
      cwd: dir,
      env: { ...env, ...variables },
      stdio: "ignore",
    });
    JSON.parse(readFileSync(join(dir, "times.json"), "utf8")).results.forEach(
      ({ command, times, exit_codes }, i) => {
        if (exit_codes.some((status) => status !== wantedStatus))
          throw new Error(`failed: ${command}`);
        samples[i].push(...times);
      },
    );
  }
  return samples.map((times) => median(times) * 1000);
}

export function peakMegabytes(command) {
  const script = `rm -rf out; /usr/bin/time -f %M ${command}`;
  const { status, stderr } = spawnSync("sh", ["-c", script], { cwd: dir, env, encoding: "utf8" });
  if (status !== 0) throw new Error(`failed: ${command}\n${stderr}`);
  return (Number(stderr) * 1024) / 1e6;
}
