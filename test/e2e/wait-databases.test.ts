/** Waits for servers that open their port before they can work. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { freePort, listen, silentServer } from "../support/net.js";
import { refused, sandbox, succeeded, until } from "../support/run.js";

function serve(box, [program, ...args]) {
  const server = spawn(program, args, { cwd: box.dir, stdio: ["ignore", "pipe", "pipe"] });
  const ended = once(server, "exit");
  let log = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (log += text));
  const stop = (signal) => (server.kill(signal), ended);
  onTestFinished(() => stop("SIGQUIT"));
  return { stop, log: () => log, says: (words) => until(() => log.includes(words)) };
}

const tryOnce = (box, url) => box.start(["-q", "--wait", url, "--wait-timeout", "1"]).ended;

test("PostgreSQL is ready once it has recovered from a crash", async () => {
  const bin = `/usr/lib/postgresql/${readdirSync("/usr/lib/postgresql").sort().at(-1)}/bin`;
  const asOwner =
    process.getuid() === 0 ? "setpriv --reuid nobody --regid nogroup --clear-groups" : "env";
  const box = sandbox({ password: "s3cret" });
  const port = await freePort();
  const initdb = `${bin}/initdb -N -U app -A scram-sha-256 --pwfile password --no-locale data`;
  succeeded(box.sh(`chmod 777 .; ${asOwner} ${initdb}`));
  const postgres = `${asOwner} ${bin}/postgres -D data -F -h 127.0.0.1 -p ${port} -k ${box.dir}`;
  const url = `postgres://app:s3cret@127.0.0.1:${port}/postgres`;
  const first = serve(box, postgres.split(" "));
  await first.says("ready to accept connections");
  succeeded(box.sh(`${bin}/psql ${url} -c 'create table t as select 42'`));
  await first.stop("SIGQUIT");

  // Recovery reads this file, so a pipe in its place holds recovery up for as long as we like.
  const held = "data/pg_logical/replorigin_checkpoint";
  succeeded(box.sh(`mv ${held} saved; ${asOwner} mkfifo ${held}`));
  const second = serve(box, postgres.split(" "));
  await second.says("database system was interrupted");
  const bySocket = `postgresql://app@/postgres?host=${box.dir}&port=${port}`;
  for (const result of await Promise.all([url, bySocket].map((each) => tryOnce(box, each))))
    expect(refused(result)).toContain("the server says that it is starting, recovering");

  const query = ["--", `${bin}/psql`, url, "-Atc", "table t"];
  const { output, ended } = box.start(["--wait", url, ...query]);
  await until(() => output.stderr.includes("waiting for"));
  succeeded(box.sh(`cat saved >${held}`));
  expect(await ended).toMatchObject({ status: 0, stdout: "42\n" });
  expect(second.log()).toContain("automatic recovery in progress");

  const logged = second.log();
  succeeded(await box.start(["--wait", url, "--wait", bySocket]).ended);
  await second.stop("SIGTERM");
  expect(second.log().slice(logged.length)).not.toMatch(/FATAL|ERROR|could not/);
});

test("Redis is ready once it has loaded its data", async () => {
  const box = sandbox();
  const port = await freePort();
  const redis = ["redis-server", "--bind", "127.0.0.1", "--port", `${port}`];
  const client = `redis-cli -p ${port}`;
  const first = serve(box, redis);
  await first.says("Ready to accept connections");
  const fill = "for i = 1, 50000 do redis.call('set', i, i) end";
  succeeded(box.sh(`${client} eval "${fill}" 0; ${client} save`));
  await first.stop("SIGKILL");

  const slowly = ["--key-load-delay", "1000", "--loading-process-events-interval-bytes", "1024"];
  const second = serve(box, [...redis, ...slowly]);
  await second.says("Loading RDB");
  const url = `redis://127.0.0.1:${port}`;
  const { output, ended } = box.start(["--wait", url, "--", ...client.split(" "), "dbsize"]);
  await until(() => output.stderr.includes("waiting for"));
  expect(refused(await tryOnce(box, url))).toContain("the server says that it is loading its data");
  succeeded(box.sh(`${client} config set key-load-delay 0`));
  expect(await ended).toMatchObject({ status: 0, stdout: "50000\n" });
  await second.stop("SIGKILL");

  // With a password, the server tells no stranger that it is loading.
  await serve(box, [...redis, ...slowly, "--requirepass", "s3cret"]).says("Loading RDB");
  expect(succeeded(box.sh(`REDISCLI_AUTH=s3cret ${client} ping`))).toContain("LOADING");
  succeeded(await box.start(["--wait", url]).ended);
});

const answering = (...pieces) =>
  createServer((socket) => {
    socket.on("error", () => {}).setNoDelay();
    socket.once("data", () =>
      pieces.forEach((piece, i) => setTimeout(() => socket.write(piece, "latin1"), 20 * i)),
    );
  });

test.for([
  ["closes", () => createServer((socket) => socket.destroy()), "1h"],
  ["says nothing for a second", silentServer, "1h"],
  ["says nothing until the timeout", silentServer, "0"],
  ["speaks another protocol", () => answering("HTTP/1.1 400 Bad Request\r\n\r\n"), "1h"],
  ["gives another error", () => answering("E\0\0\0\x14C53300\0MC57P03\0\0"), "1h"],
])("a database's port that %s is ready", async ([, server, timeout]) => {
  const port = await listen(server());
  const waits = ["postgres", "redis"].flatMap((name) => ["--wait", `${name}://127.0.0.1:${port}`]);
  succeeded(await sandbox().start(["-q", ...waits, "--wait-timeout", timeout]).ended);
});

test.for([
  ["postgis", ["E\0", "\0\0\x0cC57", "P03\0\0"]],
  ["valkey", ["-LOA", "DING"]],
])("%s is not ready if the answer %j comes in pieces", async ([scheme, pieces]) => {
  const port = await listen(answering(...pieces));
  const result = await tryOnce(sandbox(), `${scheme}://127.0.0.1:${port}`);
  expect(refused(result)).toContain("the server says");
});

test("no password is sent", async () => {
  let heard = "";
  const port = await listen(
    createServer((socket) => socket.on("data", (bytes) => ((heard += bytes), socket.end()))),
  );
  const rest = `app:s3cret@127.0.0.1:${port}/shop?password=s3cret`;
  succeeded(await sandbox().start(["--wait", `postgres://${rest}`]).ended);
  succeeded(await sandbox().start(["--wait", `redis://${rest}`]).ended);
  expect(heard).toMatch(/app.*shop.*PING/s);
  expect(heard).not.toContain("s3cret");
});
