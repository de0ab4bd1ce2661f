/** `--reload`: by URL, after a failure, and while the command is still starting. */
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { describe, expect, test } from "vitest";
import { freePort, listen, privateNetwork, silentServer } from "../support/net.js";
import { serveDns, zone } from "../support/dns.js";
import { isNative, refused, rootTest, sandbox, succeeded, until } from "../support/run.js";

const FILES = { "in/a.tmpl": "1" };

async function watching(box, args, env = {}) {
  const started = box.start(["--watch", "in:out", ...args], env);
  await until(() => existsSync(`${box.dir}/out/a`) || started.child.exitCode !== null);
  expect(started.child.exitCode, started.output.stderr).toBe(null);
  return { ...started, says: (words) => until(() => started.output.stderr.includes(words)) };
}

/** Answers with each status in turn, and then with 200. */
function recording(requests, statuses = []) {
  return createServer(({ method, url, headers }, response) => {
    requests.push([method, url, headers["content-length"], headers.authorization]);
    response.writeHead(statuses.shift() ?? 200).end();
  });
}

describe("a URL", () => {
  test("gets an empty POST in its turn, and again after a failure", async () => {
    const box = sandbox(FILES);
    const requests = [];
    const port = await listen(recording(requests, [503]));
    const url = "http://u:s3cret@localhost:${PORT}/-/reload?a=1&b=s3cret";
    const reloads = ["echo before", url, "echo after"].flatMap((value) => ["--reload", value]);
    const command = isNative ? ["--", "cat"] : [];
    const { child, output, says } = await watching(box, [...reloads, ...command], { PORT: port });
    // A change before the exec is rendered with no reload.
    if (isNative) await until(() => readFileSync(`/proc/${child.pid}/comm`, "utf8") === "cat\n");
    box.write("in/a.tmpl", "2");
    await says("HTTP status 503");
    expect(output.stdout).toBe("before\n");
    await says("has succeeded");
    expect(output).toEqual({
      stdout: "before\nbefore\nafter\n",
      stderr:
        "tmplexec: error: --reload: http://u:***@localhost:${PORT}/-/reload failed: HTTP status 503\n" +
        "tmplexec: the reload is tried again every 10 seconds\n" +
        "tmplexec: the reload has succeeded\n",
    });
    const request = ["POST", "/-/reload?a=1&b=s3cret", "0", `Basic ${btoa("u:s3cret")}`];
    expect(requests).toEqual([request, request]);
  });

  test("may come from a variable, or be left out by a condition", async () => {
    const box = sandbox(FILES);
    const requests = [];
    const env = { URL: `http://127.0.0.1:${await listen(recording(requests))}/a\n` };
    const reloads = ["${URL}", "${@if OFF}http://127.0.0.1:1/?a&b${@end}", "echo done"];
    const { output } = await watching(
      box,
      reloads.flatMap((value) => ["--reload", value]),
      env,
    );
    box.write("in/a.tmpl", "2");
    await until(() => output.stdout + output.stderr !== "");
    expect([output, requests.length]).toEqual([{ stdout: "done\n", stderr: "" }, 1]);
  });

  test("may stand in a script, with or without quotes", async () => {
    const requests = [];
    const url = `http://127.0.0.1:${await listen(recording(requests))}`;
    const script = `reload ${url}/?a&b\nreload "${url}/\${P}"\nreload '${url}/$c'\n`;
    const box = sandbox({ ...FILES, script });
    const { output } = await watching(box, ["--script", "script"], { P: "p" });
    box.write("in/a.tmpl", "2");
    await until(() => requests.length === 3 || output.stderr !== "");
    expect(
      requests.map(([, path]) => path),
      output.stderr,
    ).toEqual(["/?a&b", "/p", "/$c"]);
  });

  test.for([
    ["connection refused", freePort],
    ["HTTP status 302", () => listen(recording([], [302]))],
    ["no answer", () => listen(silentServer())],
  ])("fails with %s", async ([cause, serve]) => {
    const box = sandbox(FILES);
    const url = `http://127.0.0.1:${await serve()}`;
    const { output, says } = await watching(box, ["--reload", url, "--wait-status", "302"]);
    box.write("in/a.tmpl", "2");
    await says("\n");
    expect(output.stderr).toContain(`--reload: ${url} failed: ${cause}\n`);
  });

  rootTest("reaches one of a name's addresses, past those that refuse or say nothing", async () => {
    const network = await privateNetwork({ ...FILES, "etc/resolv.conf": "nameserver 127.0.0.1\n" });
    const addresses = ["127.0.0.2", "10.9.0.2", "127.0.0.3", "127.0.0.4"];
    await serveDns(network, "127.0.0.1", zone({ "app.test": addresses }));
    const requests = [];
    for (const address of addresses.slice(2))
      await network.listen(recording(requests), address, 80);
    const reloads = ["--reload", "http://app.test", "--reload", "echo done"];
    const { output } = await watching(network.box, reloads);
    network.box.write("in/a.tmpl", "2");
    await until(() => output.stdout + output.stderr !== "");
    expect([output, requests.length]).toEqual([{ stdout: "done\n", stderr: "" }, 1]);
  });

  test.for([
    ["http://u:s3cret@app:99999", "cannot reload by http://u:***@app:99999: its port"],
    ["http://u:s3cret@${HOST}/?a&b", "undefined variable HOST"],
  ])("%s fails the start", ([url, message]) => {
    const box = sandbox(FILES);
    const stderr = refused(box.run(["--watch", "in:out", "--reload", url]));
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/s3cret|\n./);
    expect(box.list()).not.toContain("out");
  });

  test("is not called by --check, and its variables are listed", () => {
    const args = ["--watch", "in:out", "--reload", "http://${HOST}:1"];
    succeeded(sandbox(FILES).run(["--check", ...args], { HOST: "127.0.0.1" }));
    expect(succeeded(sandbox(FILES).run(["--list-vars", ...args]))).toContain("HOST");
  });
});

test("a reload that failed is tried with the next pass, though that changes no output", async () => {
  const box = sandbox(FILES);
  const { output, says } = await watching(box, ["--reload", "cat ready"]);
  box.write("in/a.tmpl", "2");
  await says("--reload: cat failed");
  box.write("ready", "reloaded");
  box.write("in/a.tmpl", "${@# the same}2");
  await until(() => output.stdout === "reloaded", 8000);
});

describe.runIf(isNative)("a command that is starting", () => {
  const app = (script) => ["--reload", "HUP", "--", "bash", "--norc", "-c", script];

  test("finds outputs that follow a change during a step, and gets no signal for it", () => {
    const box = sandbox({ "in/a.tmpl": "${A}", "x.env": "A=1", "new.env": "A=2" });
    const options = ["--watch", "-e", "x.env", "in:out", "--run", "cp new.env x.env"];
    const script = "cat out/a; trap 'echo signal' HUP; sleep 1.5";
    expect(succeeded(box.run([...options, ...app(script)]))).toBe("2");
  });

  test("gets the signal once it has a handler", async () => {
    const box = sandbox(FILES);
    const script =
      "echo up; until [ $(<out/a) = 2 ]; do sleep .05; done; sleep .5; " +
      "trap 'echo reloaded; exit' HUP; while :; do sleep .05; done";
    const { output, ended } = await watching(box, app(script));
    await until(() => output.stdout !== "");
    box.write("in/a.tmpl", "2");
    expect(await ended).toMatchObject({ status: 0, stdout: "up\nreloaded\n" });
  });

  test("that never has one gets it in the end", async () => {
    const box = sandbox(FILES);
    const { output, ended } = await watching(box, app("echo up; exec cat"));
    await until(() => output.stdout !== "");
    box.write("in/a.tmpl", "2");
    expect(await ended).toMatchObject({ signal: "SIGHUP" });
  });
});
