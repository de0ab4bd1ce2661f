import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { freePort, listen } from "../support/net.js";
import { isNative, refused, sandbox, succeeded, until } from "../support/run.js";

test("writes first, then waits for a port and a socket side by side", async () => {
  const box = sandbox({ "a.tmpl": "1" });
  const port = await freePort();
  const { output, ended } = box.start(
    ["a.tmpl", "--wait", "tcp://localhost:${PORT}", "--wait", "unix://s", "--", "cat", "a"],
    { PORT: port },
  );
  await until(() => output.stderr.includes("unix://s"));
  expect([box.read("a"), output.stdout]).toEqual(["1", ""]);
  const socket = createServer((connection) => connection.end()).listen(`${box.dir}/s`);
  onTestFinished(() => void socket.close());
  await listen(
    createServer((connection) => connection.on("error", () => {})),
    port,
  );
  expect(await ended).toMatchObject({
    status: 0,
    stdout: "1",
    stderr: "tmplexec: waiting for tcp://localhost:${PORT}\ntmplexec: waiting for unix://s\n",
  });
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
      response.writeHead(statuses.shift()).end();
    }),
  );
  const { status, stderr } = await sandbox().start([
    "--wait",
    `http://u:s3cret@localhost:${port}/up?x=1`,
  ]).ended;
  expect([status, stderr]).toEqual([
    0,
    `tmplexec: waiting for http://u:***@localhost:${port}/up?x=1\n`,
  ]);
  expect(requests).toEqual(
    Array(3).fill(["/up?x=1", `localhost:${port}`, `Basic ${btoa("u:s3cret")}`]),
  );
});

test.for(["rsa:2048", "ec -pkeyopt ec_paramgen_curve:P-256"])(
  "https checks a certificate of type %s",
  async (key) => {
    const box = sandbox();
    box.sh(
      `openssl req -x509 -newkey ${key} -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=DNS:localhost`,
    );
    const port = await listen(
      createHttpsServer({ key: box.read("key"), cert: box.read("cert") }, (_, response) =>
        response.end(),
      ),
    );
    const wait = (host, timeout, env) =>
      box.start(["-q", "--wait-timeout", timeout, "--wait", `https://${host}:${port}`], env).ended;
    const trust = { NODE_EXTRA_CA_CERTS: "cert" };
    succeeded(await wait("localhost", "60", trust));
    expect(refused(await wait("localhost", "3", {}))).toContain("TLS handshake failed");
    expect(refused(await wait("127.0.0.1", "3", trust))).toContain("TLS handshake failed");
  },
);

test("times out with the cause of each, and no value", async () => {
  const silent = await listen(
    createServer((connection) => connection.resume().on("error", () => {})),
  );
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
  expect(refused(box.run(["a.tmpl", "--wait", "tcp://${U}:1", "--wait", "db:5432"]))).toMatch(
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
