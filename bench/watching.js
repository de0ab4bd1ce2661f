import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { file, repeat, T, templates } from "./inputs.js";
import { dir, env } from "./measure.js";
import { megabytes, row, table } from "./table.js";

const IDLE_SECONDS = 60;
const read = (path) => readFileSync(path, "latin1");
const resident = (pid) =>
  (Number(/VmRSS:\s*(\d+)/.exec(read(`/proc/${pid}/status`))[1]) * 1024) / 1e6;
const nanosecondsOnCpu = (pid) => Number(read(`/proc/${pid}/schedstat`).split(" ")[0]);

async function running([program, ...args], measure) {
  rmSync(`${dir}/out`, { recursive: true, force: true });
  const child = spawn(program, args, { cwd: dir, env, stdio: ["ignore", "ignore", "inherit"] });
  const ended = once(child, "exit");
  try {
    return await measure(child.pid);
  } finally {
    child.kill();
    await ended;
  }
}

/** It spins, since a timer would take longer than the pass. */
function awaitOutput(text) {
  const deadline = Date.now() + 10_000;
  while (!existsSync(`${dir}/out/z`) || read(`${dir}/out/z`) !== text) {
    if (Date.now() > deadline) throw new Error(`the watcher never wrote ${text}`);
  }
}

function rotate(text) {
  renameSync(`${dir}/${file("next", text)}`, `${dir}/rotating/TOKEN`);
}

/** strace turns each of the watcher's pauses into nothing, or 10,000 passes would take hours. */
function memoryAfterPasses(source, options) {
  const hurried = ["strace", "-DD", "-f", "-qq", "-o/dev/null", "-einject=ppoll:retval=0"];
  file("rotating/TOKEN", "0");
  file(`${source}/z.tmpl`, "${TOKEN}");
  const watcher = [T, "--watch", "--secrets-dir", "rotating", ...options, `${source}:out`];
  return running([...hurried, ...watcher], (pid) => {
    const figures = [];
    awaitOutput("0");
    for (let pass = 1; pass <= 10_000; pass++) {
      rotate(`${pass}`);
      awaitOutput(`${pass}`);
      if (pass === 1000 || pass === 10_000) figures.push(resident(pid));
    }
    return figures;
  });
}

file("watched/part", "${TOKEN|sha256}\n");
file(
  "watched/a.tmpl",
  repeat(20, (i) => `\${@for I in 1..A}\${K${i}:-x | json}\${@end}\n`),
);
file("watched/b.tmpl", '${@if A > 1 and exists "/"}${@include "part"}${@end}');
file("watched/c.json.tmpl", '${@merge}{"token": "${TOKEN}"}');
file("watched-yaml/c.yaml.tmpl", '${@merge}token: "${TOKEN}"');

table("A watcher's memory", "After 1,000 passes", "After 10,000");
for (const [work, source, options] of [
  [
    "an env file, a secret, blocks, an include and a JSON merge",
    "watched",
    ["-e", file("a.env", "A=2")],
  ],
  ["a YAML merge", "watched-yaml", []],
]) {
  row(work, ...(await memoryAfterPasses(source, options)).map(megabytes));
}

const share = await running([T, "--watch", `${templates(100)}:out`], async (pid) => {
  await sleep(1000);
  const before = nanosecondsOnCpu(pid);
  await sleep(IDLE_SECONDS * 1000);
  return (nanosecondsOnCpu(pid) - before) / (IDLE_SECONDS * 1e9);
});
table("An idle watcher", "Share of a CPU");
row("100 templates", `${(100 * share).toFixed(3)}%`);
