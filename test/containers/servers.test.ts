/** Real servers from Debian's packages, in images with no shell. */
import {
  chmodSync,
  chownSync,
  existsSync,
  readdirSync,
  realpathSync,
  readFileSync,
  statSync,
} from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, sandbox, until } from "../support/run.js";
import {
  addPrograms,
  buildBase,
  buildExample,
  buildImages,
  copyInto,
  must,
  podman,
  SERVER_ID,
  start,
} from "./podman.js";
import { psql, startPostgres } from "./postgres.js";

beforeAll(buildImages);

function buildServer(name, programs, user, directories = []) {
  const base = `localhost/tmplexec-test-${name}-base`;
  buildBase(base, (root) => {
    for (const directory of directories) copyInto(root, directory);
    addPrograms(root, programs, user);
  });
  return buildExample(name, base);
}

const ownerOf = (path) => statSync(path).uid;

function expectAloneWithNoShell(container, program) {
  expect([container.processes(), container.state("Uid")]).toEqual([
    [`1 ${program}`],
    `${SERVER_ID}`,
  ]);
  const has = (path) => existsSync(`/proc/${container.pid()}/root${path}`);
  expect(["/entrypoint", "/bin/sh", "/usr/bin/sh"].filter(has)).toEqual(["/entrypoint"]);
}

function expectSettingsInReadme(name, image) {
  const list = "--list-vars --format markdown --script /entrypoint".split(" ");
  const table = podman("run", "--rm", "--entrypoint", "tmplexec", image, ...list);
  const readme = readFileSync(`${ROOT}/examples/${name}/README.md`, "utf8");
  expect(readme.match(/^\| Variable .*\n(\|.*\n)+/m)[0]).toBe(table);
}

test("examples/mosquitto lets in the user of its secret alone, and keeps data in a volume that was root's", async () => {
  const image = buildServer(
    "mosquitto",
    ["/usr/sbin/mosquitto", "/usr/bin/mosquitto_passwd"],
    "mosquitto",
  );
  expectSettingsInReadme("mosquitto", image);
  const password = `a "b" $c; d`;
  const { dir } = sandbox({ password: `${password}\n`, "data/old/file": "" });
  chmodSync(`${dir}/password`, 0o600);
  const broker = start(
    ...["-v", `${dir}/data:/mosquitto/data`, "-v", `${dir}/password:/run/secrets/mqtt:ro`],
    ...["-e", "MQTT_USER=sensor", "-e", "MQTT_PASSWORD_FILE=/run/secrets/mqtt", image],
  );
  await until(() => broker.logs().includes(" running"));
  const as = (given, program, ...args) =>
    broker.client(program, "-h", "127.0.0.1", "-u", "sensor", "-P", given, "-t", "room", ...args);

  expect(as(password, "mosquitto_pub", "-q", "1", "--retain", "-m", "warm").status).toBe(0);
  expect(as(password, "mosquitto_sub", "-C", "1", "-W", "30").stdout).toBe("warm\n");
  expect(as("wrong", "mosquitto_pub", "-m", "cold").stderr).toContain("not authorised");
  expect(readFileSync(`/proc/${broker.pid()}/root/tmp/mosquitto/passwords`, "utf8")).toMatch(
    /^sensor:\$7\$\S+\n$/,
  );
  expectAloneWithNoShell(broker, "mosquitto");
  expect(broker.stop()).toBe(0);
  expect(["", "/old/file", "/mosquitto.db"].map((name) => ownerOf(`${dir}/data${name}`))).toEqual([
    SERVER_ID,
    SERVER_ID,
    SERVER_ID,
  ]);
});

describe("examples/redis", () => {
  let image;
  beforeAll(
    () =>
      void (image = buildServer("redis", ["/usr/bin/redis-server", "/usr/bin/redis-cli"], "redis")),
  );

  describe.for([
    ["as root", [], 0, SERVER_ID],
    ["with --user 1234", ["--user", "1234"], 1234, 1234],
  ])("%s", ([, options, startingUid, serverUid]) => {
    const startWith = (args) => {
      const { dir } = sandbox({ "data/my.conf": "port 7001\n" });
      chownSync(`${dir}/data`, startingUid, 0);
      return {
        data: `${dir}/data`,
        container: start(...options, "-v", `${dir}/data:/data`, image, ...args),
      };
    };

    test.for([
      [[], "6379"],
      [["--port", "7000"], "7000"],
      [["my.conf"], "7001"],
      [["redis-server", "--port", "7002"], "7002"],
    ])("%j runs the server as pid 1", async ([args, port]) => {
      const { data, container } = startWith(args);
      await until(() => container.logs().includes("Ready to accept"));
      expect(
        container.client("redis-cli", "-h", "127.0.0.1", "-p", port, "set", "a", "1").stdout,
      ).toBe("OK\n");
      expect([container.processes(), container.state("Uid")]).toEqual([
        ["1 redis-server"],
        `${serverUid}`,
      ]);
      expect(container.stop()).toBe(0);
      expect(statSync(`${data}/dump.rdb`)).toMatchObject({ uid: serverUid, mode: 0o100600 });
    });

    test("another program runs with nothing changed", () => {
      const { data, container } = startWith(["redis-cli", "--version"]);
      expect([container.status(), container.logs()]).toEqual([
        0,
        expect.stringMatching(/^redis-cli \d/),
      ]);
      expect(ownerOf(data)).toBe(startingUid);
    });
  });
});

const DB_PASSWORD = 'p@ss "1"/x';
const databaseUrl = (port) =>
  `postgres://shop:${encodeURIComponent(DB_PASSWORD)}@127.0.0.1:${port}/shop`;

test("examples/pgbouncer waits for its database, merges into the shipped config, and passes a query on", async () => {
  const shipped = "/etc/pgbouncer/pgbouncer.ini";
  const image = buildServer("pgbouncer", ["/usr/sbin/pgbouncer"], "postgres");
  expectSettingsInReadme("pgbouncer", image);
  const box = sandbox({ "etc/pgbouncer.ini": readFileSync(shipped), "etc/userlist.txt": "" });
  must("chown", ["-R", `${SERVER_ID}`, `${box.dir}/etc`]);
  const pool = start(
    "-v",
    `${box.dir}/etc:/etc/pgbouncer`,
    "-e",
    `DATABASE_URL=${databaseUrl(5433)}`,
    image,
  );
  await until(() => pool.logs().includes("waiting for ${DATABASE_URL}"));
  startPostgres(pool, 5433, DB_PASSWORD);
  await until(() => pool.logs().includes("process up"));

  expect(psql(pool, databaseUrl(6432), "select current_user, inet_server_port()")).toBe(
    "shop|5433\n",
  );
  expectAloneWithNoShell(pool, "pgbouncer");
  const comments = (text) => text.split("\n").filter((line) => line.startsWith(";"));
  expect(comments(box.read("etc/pgbouncer.ini"))).toEqual(comments(readFileSync(shipped, "utf8")));
  expect(pool.logs()).not.toContain("p@ss");
});

function buildWebApp() {
  const python = "/usr/bin/python3";
  const driver = "/usr/lib/python3/dist-packages/psycopg2";
  const standardLibrary = realpathSync(python).replace("/bin/", "/lib/");
  const extension = readdirSync(driver).find((name) => name.endsWith(".so"));
  return buildServer("webapp", [python, `${driver}/${extension}`], "shop", [
    standardLibrary,
    driver,
  ]);
}

test("examples/webapp waits for its database, and migrates only in the web role", async () => {
  const image = buildWebApp();
  expectSettingsInReadme("webapp", image);
  const { dir } = sandbox({ password: `${DB_PASSWORD}\n` });
  chmodSync(`${dir}/password`, 0o600);
  const worker = start(
    ...["-v", `${dir}/password:/run/secrets/db:ro`, "-e", "DB_PASSWORD_FILE=/run/secrets/db"],
    ...["-e", "DB_HOST=127.0.0.1", image, "worker"],
  );
  await until(() => worker.logs().includes("waiting for ${DATABASE_URL}"));
  startPostgres(worker, 5432, DB_PASSWORD);
  await until(() => worker.logs().includes("no table of orders yet"));

  const curl = (...args) =>
    worker.client("curl", "-s", "--noproxy", "*", ...args, "127.0.0.1:8080");
  const startWeb = async (...options) => {
    const web = start(
      ...["--network", `container:${worker.id}`, "-e", "DB_HOST=127.0.0.1"],
      ...["-e", `DB_PASSWORD=${DB_PASSWORD}`, ...options, image],
    );
    await until(() => curl("--head").status === 0);
    return web;
  };
  const tables = () => psql(worker, databaseUrl(5432), "select relname from pg_stat_user_tables");
  const held = await startWeb("-e", "MIGRATE=false");
  expect([tables(), held.stop()]).toEqual(["", 0]);

  const web = await startWeb();
  expect(tables()).toBe("orders\n");
  expect(curl("-X", "POST").stdout).toMatch(/^order 1 is /);
  await until(() => curl().stdout === "order 1 is shipped\n");
  for (const role of [web, worker]) {
    expectAloneWithNoShell(role, "shop");
    expect(readFileSync(`/proc/${role.pid()}/environ`, "utf8")).not.toContain("DB_PASSWORD=");
    expect(role.logs()).not.toMatch(/p(@|%40)ss/);
    expect(role.stop()).toBe(0);
  }
});
