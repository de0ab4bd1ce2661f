/** Base images made of this machine's own files, so that nothing has to be pulled. */
import { execFileSync, spawnSync } from "node:child_process";
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { PATH, ROOT } from "../support/run.js";

export const ENV = {
  ...process.env,
  PATH: `${process.env.PATH}:${PATH}`,
  CONTAINERS_CONF: `${import.meta.dirname}/containers.conf`,
};
export const BUSYBOX = "localhost/tmplexec-test-busybox";
export const GLIBC = "localhost/tmplexec-test-glibc";

export const SERVER_ID = 999;

export function tryTo(program, args, options = {}) {
  const result = spawnSync(program, args, { env: ENV, encoding: "utf8", ...options });
  if (result.error) throw result.error;
  return result;
}

export function must(program, args, options = {}) {
  const { status, stdout, stderr } = tryTo(program, args, options);
  expect(status, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

export const podman = (...args) => must("podman", args);

/** `fill` puts files in the image's root. `lines` are more lines for its Dockerfile. */
export function buildBase(tag, fill, lines = "") {
  const context = mkdtempSync(join(tmpdir(), "tmplexec-base-"));
  const root = join(context, "root");
  mkdirSync(join(root, "tmp"), { recursive: true });
  fill(root);
  writeFileSync(join(context, "Dockerfile"), `FROM scratch\nCOPY root /\n${lines}`);
  chmodSync(join(root, "tmp"), 0o1777);
  podman("build", "-t", tag, context);
  rmSync(context, { recursive: true });
}

export function copyInto(root, path) {
  mkdirSync(dirname(root + path), { recursive: true });
  cpSync(path, root + path, { dereference: true, recursive: true });
}

function addBusybox(root) {
  copyInto(root, "/bin/busybox");
  for (const name of ["sh", "cat", "httpd", "id", "sleep", "wget"])
    symlinkSync("busybox", `${root}/bin/${name}`);
}

/** The programs, the libraries that they load, and the accounts: root, nobody and perhaps a server's. */
export function addPrograms(root, programs, user = undefined) {
  for (const program of programs) {
    const libraries = execFileSync("ldd", [program], { encoding: "utf8" }).match(/\/\S+/g);
    for (const path of [program, ...libraries]) copyInto(root, path);
  }
  mkdirSync(`${root}/etc`, { recursive: true });
  const accounts = [["root", 0], ["nobody", 65534], ...(user ? [[user, SERVER_ID]] : [])];
  const lines = (make) => accounts.map(([name, id]) => `${make(name, id)}\n`).join("");
  writeFileSync(
    `${root}/etc/passwd`,
    lines((name, id) => `${name}:x:${id}:${id}::/:`),
  );
  writeFileSync(
    `${root}/etc/group`,
    lines((name, id) => `${name === "nobody" ? "nogroup" : name}:x:${id}:`),
  );
}

export function buildImages() {
  must("make", ["image", "ENGINE=podman"], { cwd: ROOT });
  buildBase(BUSYBOX, addBusybox);
  buildBase(GLIBC, (root) => {
    addBusybox(root);
    addPrograms(root, ["/usr/sbin/nginx"]);
  });
}

const EXAMPLE = "localhost/tmplexec-example-";

export function buildExample(name, base) {
  const tag = EXAMPLE + name;
  podman("build", "--build-arg", `BASE=${base}`, "-t", tag, `${ROOT}/examples/${name}`);
  return tag;
}

/**
 * Starts a container that is removed when the test ends. An example must have logged no warning by
 * then, since `--strict` does not stop on one that comes after the outputs are written.
 */
export function start(...args) {
  const id = podman("run", "-d", ...args).trim();
  const logs = () => {
    const { stdout, stderr } = tryTo("podman", ["logs", id]);
    return stdout + stderr;
  };
  onTestFinished(() => {
    const log = logs();
    tryTo("podman", ["rm", "-f", "-t", "0", id]);
    if (args.some((arg) => arg.startsWith(EXAMPLE))) expect(log).not.toContain(": warning: ");
  });
  const pid = () => podman("inspect", "-f", "{{.State.Pid}}", id).trim();
  const inNetwork = (...command) => ["nsenter", ["-t", pid(), "-n", ...command]];
  return {
    id,
    pid,
    /** The program and arguments that run one of this machine's programs on the container's loopback. */
    inNetwork,
    client: (...command) => tryTo(...inNetwork(...command)),
    /** One line of pid 1's status, such as `Uid`. */
    state: (name) => readFileSync(`/proc/${pid()}/status`, "utf8").match(`${name}:\\s*(\\S+)`)[1],
    /** Gives the status. One that had to be killed gives 137. */
    stop: () => {
      podman("stop", "-t", "30", id);
      return Number(podman("wait", id));
    },
    logs,
    status: () => Number(podman("wait", id)),
    processes: () =>
      podman("top", id, "pid", "comm")
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => line.trim().replace(/\s+/, " ")),
    get: (path) =>
      tryTo("podman", ["exec", id, "wget", "-qO-", `http://127.0.0.1:8080${path}`]).stdout,
  };
}
