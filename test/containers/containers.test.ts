import { spawn } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, sandbox, until } from "../support/run.js";
import {
  buildBase,
  buildExample,
  buildImages,
  BUSYBOX,
  ENV,
  GLIBC,
  must,
  podman,
  start,
  tryTo,
} from "./podman.js";

beforeAll(buildImages);

/** Runs tmplexec as the entrypoint of an image that lacks it. */
const inside = (image, ...options) => [
  ...options,
  "-v",
  `${ROOT}/dist/tmplexec:/tmplexec:ro`,
  "--entrypoint",
  "/tmplexec",
  image,
];

describe("the image", () => {
  test("holds only the executable and the licences, and renders", () => {
    const id = podman("create", "tmplexec").trim();
    const files = must("sh", ["-c", `podman export ${id} | tar t; podman rm ${id} >/dev/null`]);
    expect(files.trim().split("\n").sort()).toEqual([
      "licenses/",
      "licenses/LICENSE",
      "licenses/NOTICES",
      "tmplexec",
    ]);
    expect(
      must("podman", ["run", "--rm", "-i", "--read-only", "-e", "A=1", "tmplexec", "-"], {
        input: "${A}",
      }),
    ).toBe("1");
  });

  test("hands itself to another image through a volume", () => {
    const { dir } = sandbox();
    podman("run", "--rm", "-v", `${dir}:/shared`, "tmplexec", "--install", "/shared/");
    expect(
      podman(
        "run",
        "--rm",
        "--user",
        "4321",
        "-v",
        `${dir}:/shared`,
        BUSYBOX,
        "/shared/tmplexec",
        "--",
        "id",
        "-u",
      ),
    ).toBe("4321\n");
  });

  test("builds from source", () => {
    // This machine's own compilers, Node and npm settings stand in for the builder image.
    const nodeHome = dirname(dirname(process.execPath));
    const borrowed = ["/usr", nodeHome, "/etc/alternatives", "/etc/ssl"].filter(
      (path) => path === "/usr" || !path.startsWith("/usr"),
    );
    const registry = must("npm", ["config", "get", "registry"]).trim();
    const links = (root) =>
      ["bin", "sbin", "lib", "lib64"].forEach((name) =>
        symlinkSync(`usr/${name}`, `${root}/${name}`),
      );
    const settings = `ENV PATH=${nodeHome}/bin:/usr/bin npm_config_registry=${registry} NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt\n`;
    buildBase("localhost/tmplexec-test-builder", links, settings);
    const tag = "localhost/tmplexec-test-source";
    const mounts = borrowed.flatMap((path) => ["-v", `${path}:${path}:ro`]);
    podman(
      "build",
      "--layers=false",
      "--network",
      "host",
      ...mounts,
      "--build-arg",
      "BUILDER=localhost/tmplexec-test-builder",
      "-f",
      `${ROOT}/docker/Dockerfile`,
      "-t",
      tag,
      ROOT,
    );
    expect(must("podman", ["run", "--rm", "-i", "-e", "A=1", tag, "-"], { input: "${A}" })).toBe(
      "1",
    );
  });
});

describe("as an entrypoint", () => {
  test.for([BUSYBOX, GLIBC])(
    "in %s the app is pid 1, alone, and gives its status",
    async (image) => {
      const app = start(...inside(image), "--user", "1500:1500", "--", "sleep", "600");
      await until(() => app.processes()[0] === "1 sleep");
      expect(app.processes()).toEqual(["1 sleep"]);
      expect(start(...inside(image), "--", "sh", "-c", "exit 42").status()).toBe(42);
    },
  );

  test.for([
    ["TERM", 143],
    ["INT", 130],
    ["QUIT", 131],
  ])("SIG%s stops a wait, though pid 1 has no default action", async ([signal, status]) => {
    const app = start(
      "--stop-signal",
      signal,
      "tmplexec",
      "--wait",
      "tcp://127.0.0.1:1",
      "--wait-timeout",
      "1h",
    );
    await until(() => app.logs().includes("waiting for"));
    // A container that had to be killed would give 137.
    podman("stop", "-t", "60", app.id);
    expect(app.status()).toBe(status);
  });

  test.for(["private", "host"])("knows its limits, with a %s cgroup namespace", (namespace) => {
    const limits = ["--cgroupns", namespace, "--cpus", "0.5", "--memory", "128m"];
    const args = ["run", "--rm", "-i", ...limits, "tmplexec", "-"];
    expect(must("podman", args, { input: "${sys.cpus} ${sys.memory_mb}" })).toBe("1 128");
  });

  test("reaps orphans during a step, as pid 1", () => {
    const orphan = "sh -c '(sleep 0 &); sleep 1; cat /proc/[0-9]*/stat'";
    const app = start(...inside(BUSYBOX), "--run", orphan, "--", "id", "-u");
    expect(app.status()).toBe(0);
    expect(app.logs()).toMatch(/^1 \(tmplexec\) /);
    expect(app.logs()).not.toMatch(/\) Z /);
  });

  test("stops during a step, without running the command", async () => {
    const app = start(...inside(BUSYBOX), "--setup", "sleep 600", "--", "id");
    await until(() => app.processes().length === 2);
    expect(app.stop()).toBe(143);
    expect(app.logs()).not.toContain("uid=");
  });

  test("writes a single-file mount in a read-only root, and renders again at a restart", () => {
    const box = sandbox({ "t/app.conf.tmpl": "${A}\n", "t/app.env": "A=first", "app.conf": "" });
    const mounts = [
      "--read-only",
      "-v",
      `${box.dir}/t:/t:ro`,
      "-v",
      `${box.dir}/app.conf:/etc/app.conf`,
    ];
    const app = start(
      ...inside(BUSYBOX, ...mounts),
      "-e",
      "/t/app.env",
      "/t:/etc",
      "--",
      "cat",
      "/etc/app.conf",
    );
    expect(app.status()).toBe(0);
    box.write("t/app.env", "A=second");
    podman("start", app.id);
    expect([app.status(), app.logs(), box.read("app.conf")]).toEqual([
      0,
      "first\nsecond\n",
      "second\n",
    ]);
  });
});

test("examples/spa", async () => {
  const url = 'https://api.example/?a="1"&b';
  const site = start(
    "-e",
    `API_URL=${url}`,
    "-e",
    "FEATURES=cart, search",
    buildExample("spa", BUSYBOX),
  );
  await until(() => site.get("/") !== "");
  const window = {};
  new Function("window", site.get("/settings.js"))(window);
  expect(window.settings).toEqual({ apiUrl: url, debug: false, features: ["cart", "search"] });
  expect(site.processes()[0]).toBe("1 httpd");
});

test("examples/compose", async () => {
  // With no network to make, the two services share one loopback, on which db has its name.
  // It starts later than in the example, since a wait that succeeds at once is silent.
  const override =
    'services:\n  db: {network_mode: none, command: "sh -c \'sleep 10; exec httpd -f -p 5432\'"}\n  app: {network_mode: "service:db", volumes: ["$HOSTS:/etc/hosts:ro"]}\n';
  const { dir } = sandbox({ "override.yaml": override, hosts: "127.0.0.1 db\n" });
  const service = spawn("podman", ["system", "service", "--time", "0", `unix://${dir}/socket`], {
    env: ENV,
    stdio: "ignore",
  });
  await until(() => existsSync(`${dir}/socket`));
  const options = {
    cwd: `${ROOT}/examples/compose`,
    env: {
      ...ENV,
      DOCKER_HOST: `unix://${dir}/socket`,
      BASE: BUSYBOX,
      HOSTS: `${dir}/hosts`,
      COMPOSE_DOCKER_CLI_BUILD: "0",
    },
  };
  const compose = [
    "-p",
    "tmplexec-test",
    "-f",
    "compose.yaml",
    "-f",
    `${dir}/override.yaml`,
    "--ansi",
    "never",
  ];
  try {
    const log = must(
      "/usr/bin/docker-compose",
      [...compose, "up", "--build", "--exit-code-from", "app"],
      options,
    );
    expect(log).toContain("tmplexec: waiting for tcp://${DB_HOST}:${DB_PORT}");
    expect(log).toContain("database = postgres://shop:example%20%26%20password@db:5432/shop");
  } finally {
    tryTo("/usr/bin/docker-compose", [...compose, "down"], options);
    service.kill();
  }
});
