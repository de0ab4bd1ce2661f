import { createServer as createHttpServer } from "node:http";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { freePort, listen, silentServer } from "../support/net.js";
import { isNative, refused, sandbox, succeeded, until } from "../support/run.js";

test("writes first, then waits for a port and a socket side by side", async () => {
  const box = sandbox({ "a.tmpl": "1" });
  const port = await freePort();
  const { output, ended } = box.start(
    ["a.tmpl", "--wait", "tcp://localhost:${PORT}", "--wait", "unix://s", "--", "cat", "a"],
    { PORT: port },
  );
  await until(() => output.stderr.split("\n").length === 3);
  expect([box.read("a"), output.stdout]).toEqual(["1", ""]);
  const socket = createServer((connection) => connection.end()).listen(`${box.dir}/s`);
  onTestFinished(() => void socket.close());
  await listen(silentServer(), port);
  expect(await ended).toMatchObject({ status: 0, stdout: "1" });
  expect(output.stderr.trim().split("\n").sort()).toEqual([
    "tmplexec: waiting for tcp://localhost:${PORT}",
    "tmplexec: waiting for unix://s",
  ]);
});

test("says nothing of a target that is ready at the first try", async () => {
  const box = sandbox({ here: "" });
  const port = await listen(createHttpServer((_, response) => response.end()));
  const socket = silentServer().listen(`${box.dir}/s`);
  onTestFinished(() => void socket.close());
  const urls = [`localhost:${port}`, `http://127.0.0.1:${port}`, "file://here", "unix://s"];
  const waits = [...urls, `unix://:s3cret@${box.dir}/s`].flatMap((url) => ["--wait", url]);
  expect(succeeded(await box.start([...waits, "--", "echo", "up"]).ended)).toBe("up\n");
});

test("names a target whose first try is stuck", async () => {
  const url = `http://127.0.0.1:${await listen(silentServer())}`;
  const { output } = sandbox().start(["--wait", url, "--wait-timeout", "1h"]);
  await until(() => output.stderr !== "");
  expect(output.stderr).toBe(`tmplexec: waiting for ${url}\n`);
});

test("shows no password of a socket", () => {
  const result = sandbox().run(["--wait", "unix://:s3cret@/absent.sock", "--wait-timeout", "0"]);
  expect(refused(result)).toBe(
    "tmplexec: waiting for unix://:***@/absent.sock\n" +
      "tmplexec: error: unix://:***@/absent.sock is not ready after the --wait-timeout of 0s: no such file or directory\n",
  );
});

test("waits for a file before it reads its inputs", async () => {
  const box = sandbox({ staged: "A=1" });
  const { output, ended } = box.start(
    ["--wait", "${URL}", "-e", "late.env", "--", "printenv", "A"],
    { URL: `file://${box.dir}/late.env` },
  );
  await until(() => output.stderr !== "");
  box.sh("mv staged late.env");
  expect(await ended).toMatchObject({ status: 0, stdout: "1\n" });
});

test("waits for a 2xx, and sends the URL's path and credentials", async () => {
  const requests = [];
  const statuses = [503, 302, 204];
  const port = await listen(
    createHttpServer((request, response) => {
      requests.push([request.url, request.headers.host, request.headers.authorization]);
      response.writeContinue();
      response.writeHead(statuses.shift() ?? 204).end();
    }),
  );
  const { status, stderr } = await sandbox().start([
    "--wait",
    `http://u:s3cret@localhost:${port}/up?x=1`,
  ]).ended;
  expect([status, stderr]).toEqual([
    0,
    `tmplexec: waiting for http://u:***@localhost:${port}/up\n`,
  ]);
  expect(requests.slice(0, 3)).toEqual(
    Array(3).fill(["/up?x=1", `localhost:${port}`, `Basic ${btoa("u:s3cret")}`]),
  );
});

test.for([
  ["200-399,401", [500, 404, 401]],
  ["302", [200, 302]],
])("--wait-status %s passes over all but the last of %j", async ([wanted, statuses]) => {
  const left = [...statuses];
  const port = await listen(
    createHttpServer((_, response) => response.writeHead(left.shift() ?? 500).end()),
  );
  const args = ["-q", "--wait", `http://127.0.0.1:${port}`, "--wait-status", wanted];
  succeeded(await sandbox().start(args).ended);
  expect(left).toEqual([]);
});

test("requests that are never answered do not hold up the next", async () => {
  let requests = 0;
  const port = await listen(createHttpServer((_, response) => ++requests > 2 && response.end()));
  const args = ["-q", "--wait", `http://127.0.0.1:${port}`, "--wait-timeout", "20"];
  succeeded(await sandbox().start(args).ended);
});

test("a slow answer counts, though later tries have begun", async () => {
  const port = await listen(
    createHttpServer((_, response) => setTimeout(() => response.end(), 1500)),
  );
  succeeded(await sandbox().start(["-q", "--wait", `http://127.0.0.1:${port}`]).ended);
});

test("reports the last status of a server that has fallen silent", async () => {
  let requests = 0;
  const port = await listen(
    createHttpServer((_, response) => ++requests === 1 && response.writeHead(503).end()),
  );
  const args = ["-q", "--wait", `http://127.0.0.1:${port}`, "--wait-timeout", "3"];
  expect(refused(await sandbox().start(args).ended)).toMatch(/: HTTP status 503\n$/);
});

test("a timeout of 0 gives one try", async () => {
  let requests = 0;
  const port = await listen(
    createHttpServer((_, response) => response.writeHead(++requests === 1 ? 503 : 200).end()),
  );
  refused(
    await sandbox().start(["-q", "--wait", `http://127.0.0.1:${port}`, "--wait-timeout", "0"])
      .ended,
  );
  await until(() => requests === 1);
});

test.for([
  "127.0.0.1:OPEN",
  "postgres://u:p%2F@127.0.0.1:OPEN/shop?ssl=1",
  "mongodb://u:p@127.0.0.1:SHUT,127.0.0.1:OPEN/shop",
])("%s is ready when the port is open", async (url) => {
  const [open, shut] = [await listen(silentServer()), await freePort()];
  const env = { URL: `${url.replace("OPEN", open).replace("SHUT", shut)}\n` };
  succeeded(await sandbox().start(["-q", "--wait", "${URL}"], env).ended);
});

test.for([
  ["file://localhost${PWD}/a", "a"],
  ["file://${PWD}/a%20b?x#y", "a b"],
  ["file://${PWD}/a%20b#c", "a%20b#c"],
])("%s finds the file %s", ([url, name]) => {
  const box = sandbox({ [name]: "" });
  succeeded(box.run(["-q", "--wait", url, "--wait-timeout", "0"], { PWD: box.dir }));
});

test("shows no password, query or fragment from TMPLEXEC_WAIT", async () => {
  const url = `127.0.0.1:${await freePort()}/up`;
  const env = { TMPLEXEC_WAIT: `http://u:s3cret@${url}?password=s3cret#s3cret` };
  expect(refused(sandbox().run(["--wait-timeout", "1"], env))).toBe(
    `tmplexec: waiting for http://u:***@${url}\n` +
      `tmplexec: error: http://u:***@${url} is not ready after the --wait-timeout of 1s: connection refused\n`,
  );
});

test("running out of descriptors fails a try, and not the run", async () => {
  const port = await listen(silentServer());
  const waits = `--wait http://127.0.0.1:${port} `.repeat(60);
  const result = sandbox().sh(`ulimit -n 50; $T -q --wait-timeout 1 ${waits}`);
  expect(refused(result)).toContain("is not ready after the --wait-timeout");
});

test("times out with the cause of each, and no value", async () => {
  const silent = await listen(silentServer());
  const broken = await listen(createHttpServer((_, response) => response.writeHead(500).end()));
  const env = {
    A: `tcp://127.0.0.1:${await freePort()}`,
    B: `127.0.0.1:${silent}`,
    C: `127.0.0.1:${broken}`,
  };
  const args = [
    "-q",
    "--wait-timeout",
    "1",
    "--wait",
    "${A}",
    "--wait",
    "http://${B}",
    "--wait",
    "http://${C}",
    "--",
    "echo",
  ];
  expect(
    refused(await sandbox().start(args, env).ended).replaceAll(
      " is not ready after the --wait-timeout of 1s",
      "",
    ),
  ).toBe(
    "tmplexec: error: ${A}: connection refused\ntmplexec: error: http://${B}: no answer\ntmplexec: error: http://${C}: HTTP status 500\n",
  );
});

test("a bad URL fails before anything is written", () => {
  const box = sandbox({ "a.tmpl": "" });
  expect(refused(box.run(["a.tmpl", "--wait", "tcp://${U}:1", "--wait", "db"]))).toMatch(
    /undefined variable U\n.*must start with tcp:/,
  );
  expect(box.list()).toEqual(["a.tmpl"]);
});

test.for([
  ["SIGTERM", "unix://absent"],
  ["SIGINT", "file://absent"],
])("%s ends a wait for %s", async ([signal, url]) => {
  const { child, output, ended } = sandbox().start([
    "--wait",
    url,
    "--wait-timeout",
    "1h",
    "--",
    "echo",
  ]);
  await until(() => output.stderr !== "");
  child.kill(signal);
  expect(await ended).toMatchObject({ signal, stdout: "" });
});

test.runIf(isNative)("leaves the command no socket", async () => {
  const port = await listen(createHttpServer((_, response) => response.end()));
  const args = [
    "-q",
    "--wait",
    `http://127.0.0.1:${port}`,
    "--wait",
    `tcp://127.0.0.1:${port}`,
    "--",
    "sh",
    "-c",
    "ls /proc/$$/fd",
  ];
  expect(succeeded(await sandbox().start(args).ended)).toBe(sandbox().exec(args.slice(-3)).stdout);
});
