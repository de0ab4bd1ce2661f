import { spawn } from "node:child_process";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { sandbox, until } from "../support/run.js";
import { updateVolume } from "../support/volume.js";
import { buildExample, buildImages, GLIBC, must, podman, start } from "./podman.js";

beforeAll(buildImages);

/** The keys of a Secret of the TLS type. */
function certificate(name) {
  const box = sandbox();
  const request = `req -x509 -newkey rsa:2048 -nodes -subj /CN=${name} -keyout key -out crt`;
  must("openssl", request.split(" "), { cwd: box.dir });
  return { "tls.crt": box.read("crt"), "tls.key": box.read("key") };
}

describe("examples/nginx", () => {
  let image;
  beforeAll(() => void (image = buildExample("nginx", GLIBC)));

  test.for([
    ["as root", []],
    ["with any uid and a read-only root", ["--user", "12345", "--read-only", "--tmpfs", "/tmp"]],
  ])("serves %s, and stops when asked", async ([, options]) => {
    const web = start(...options, "-e", "SERVER_NAME=shop.example", image);
    await until(() => web.get("/page") !== "");
    expect(web.get("/page")).toBe("shop.example got 127.0.0.1/page\n");
    expect(web.processes()[0]).toBe("1 nginx");
    expect(web.processes().filter((line) => !line.endsWith(" nginx"))).toEqual([]);
    expect(web.stop()).toBe(0);
  });

  const startWeb = async (...options) => {
    const web = start(...options, "-e", "SERVER_NAME=shop.example", image);
    await until(() => web.get("/") !== "");
    return web;
  };
  const configOf = (web) => podman("exec", web.id, "cat", "/tmp/nginx/nginx.conf");

  test("has a worker for each CPU that it may use", async () => {
    const web = await startWeb("--cpus", "0.5");
    expect(configOf(web)).toContain("worker_processes 1;");
    expect(web.processes()).toEqual(["1 nginx", expect.stringMatching(/^\d+ nginx$/)]);
  });

  test("takes its resolvers from the container", async () => {
    const { dir } = sandbox({
      "resolv.conf": "search shop\nnameserver 127.0.0.11\nnameserver ::1\n",
    });
    const web = await startWeb("-v", `${dir}/resolv.conf:/etc/resolv.conf:ro`);
    expect(configOf(web)).toContain("resolver 127.0.0.11 [::1];");
  });

  test("serves TLS only if there is a certificate", async () => {
    const { dir } = sandbox(certificate("first"));
    const askOverTls = (web) =>
      web.client("curl", "-sk", "--noproxy", "*", "https://127.0.0.1:8443/page");
    expect(askOverTls(await startWeb("-v", `${dir}:/certs:ro`)).stdout).toBe(
      "shop.example got 127.0.0.1/page\n",
    );
    const COULD_NOT_CONNECT = 7;
    expect(askOverTls(await startWeb()).status).toBe(COULD_NOT_CONNECT);
  });

  test("stops with the message in its log if a variable is missing", () => {
    const web = start(image);
    expect(web.status()).toBe(1);
    expect(web.logs()).toMatch(
      /^\/etc\/templates\/nginx.conf.tmpl:\d+:\d+: error: undefined variable SERVER_NAME\n/,
    );
  });
});

/** Asks again and again, for two minutes at most, and prints the certificate's name and the answer. */
const CLIENT = `
const { get } = require("node:https");
const deadline = Date.now() + 120000;
const next = (line) => {
  console.log(line);
  if (Date.now() < deadline) setTimeout(ask, 10);
};
function ask() {
  get("https://127.0.0.1:8443/", { agent: false, rejectUnauthorized: false }, (response) => {
    let line = response.socket.getPeerCertificate().subject.CN + " " + response.statusCode + " ";
    response.on("data", (chunk) => (line += chunk)).on("end", () => next(line.trim()));
  }).on("error", (error) => next("failed " + error.code));
}
ask();`;

test("examples/rotation serves what is swapped in, and fails no request", async () => {
  const { dir } = sandbox();
  updateVolume(`${dir}/certs`, certificate("first"));
  updateVolume(`${dir}/config`, { "site.env": "GREETING=hello\n" });
  const mounts = ["-v", `${dir}/certs:/certs:ro`, "-v", `${dir}/config:/config:ro`];
  const web = start(...mounts, buildExample("rotation", GLIBC));
  await until(
    () => web.client("curl", "-sk", "--noproxy", "*", "https://127.0.0.1:8443/").status === 0,
  );
  expect(web.processes()[0]).toBe("1 nginx");

  let printed = "";
  const client = spawn(...web.inNetwork(process.execPath, "-e", CLIENT));
  onTestFinished(() => client.kill());
  client.stdout.on("data", (chunk) => (printed += chunk));
  const answers = () => printed.split("\n").slice(0, -1);
  const hear = async (answer) => {
    const before = answers().length;
    await until(() => answers().slice(before).includes(answer));
  };
  await hear("first 200 hello");

  updateVolume(`${dir}/certs`, certificate("second"));
  await hear("second 200 hello");

  updateVolume(`${dir}/config`, { "site.env": "GRETING=broken\n" });
  updateVolume(`${dir}/certs`, certificate("third"));
  await until(() => web.logs().includes("undefined variable GREETING"));
  const before = answers().length;
  await until(() => answers().length > before + 100);
  expect(answers().at(-1)).toBe("second 200 hello");

  updateVolume(`${dir}/config`, { "site.env": "GREETING=again\n" });
  await hear("third 200 again");
  expect(new Set(answers())).toEqual(
    new Set(["first 200 hello", "second 200 hello", "third 200 again"]),
  );
  client.kill();
  expect(web.stop()).toBe(0);
});
