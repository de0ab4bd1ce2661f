/** Debian's PostgreSQL, on a container's loopback. */
import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { onTestFinished } from "vitest";
import { sandbox } from "../support/run.js";
import { must } from "./podman.js";

const BIN = `/usr/lib/postgresql/${readdirSync("/usr/lib/postgresql").sort().at(-1)}/bin`;
const AS_NOBODY = ["--reuid", "nobody", "--regid", "nogroup", "--clear-groups"];

/** Its user and its database are named shop. It runs until the test ends, and is not ready at once. */
export function startPostgres(container, port, password) {
  const { dir: cwd } = sandbox({ password });
  must("chown", ["-R", "nobody", cwd]);
  const asNobody = (command) => [...AS_NOBODY, ...`${BIN}/${command}`.split(" ")];
  must("setpriv", asNobody("initdb -N -D db -U shop -A scram-sha-256 --pwfile password"), { cwd });
  must("setpriv", asNobody("postgres --single -F -D db postgres"), {
    cwd,
    input: "create database shop",
  });
  const command = asNobody(`postgres -F -D db -p ${port} -h 127.0.0.1 --unix-socket-directories=`);
  const server = spawn(...container.inNetwork("setpriv", ...command), { cwd, stdio: "ignore" });
  const ended = new Promise((done) => server.on("exit", done));
  onTestFinished(async () => {
    server.kill("SIGQUIT");
    await ended;
  });
}

export const psql = (container, url, query) =>
  must(...container.inNetwork(`${BIN}/psql`, "-XAtc", query, url));
