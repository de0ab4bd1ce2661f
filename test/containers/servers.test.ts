/** Real servers from Debian's packages, in images with no shell. */
import { spawn } from "node:child_process";
import { chmodSync, chownSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { sandbox, until } from "../support/run.js";
import {
  addPrograms,
  buildBase,
  buildExample,
  buildImages,
  must,
  SERVER_ID,
  start,
} from "./podman.js";

beforeAll(buildImages);

function buildServer(name, programs, user) {
  const base = `localhost/tmplexec-test-${name}-base`;
  buildBase(base, (root) => addPrograms(root, programs, user));
  return buildExample(name, base);
}

const ownerOf = (path) => statSync(path).uid;

test("examples/mosquitto lets in the user of its secret alone, and keeps data in a volume that was root's", async () => {
  const image = buildServer(
    "mosquitto",
    ["/usr/sbin/mosquitto", "/usr/bin/mosquitto_passwd"],
    "mosquitto",
  );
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
  expect(existsSync(`/proc/${broker.pid()}/root/bin/sh`)).toBe(false);
  expect([broker.processes(), broker.state("Uid")]).toEqual([["1 mosquitto"], `${SERVER_ID}`]);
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

test("examples/pgbouncer waits for its database, merges into the shipped config, and passes a query on", async () => {
  const shipped = "/etc/pgbouncer/pgbouncer.ini";
  const image = buildServer("pgbouncer", ["/usr/sbin/pgbouncer"], "postgres");
  const password = 'p@ss "1"/x';
  const url = (port) =>
    `postgres://shop:${encodeURIComponent(password)}@127.0.0.1:${port}/postgres`;
  const box = sandbox({
    password,
    "etc/pgbouncer.ini": readFileSync(shipped),
    "etc/userlist.txt": "",
  });
  must("chown", ["-R", "nobody", box.dir]);
  must("chown", ["-R", `${SERVER_ID}`, `${box.dir}/etc`]);
  const pool = start(
    "-v",
    `${box.dir}/etc:/etc/pgbouncer`,
    "-e",
    `DATABASE_URL=${url(5433)}`,
    image,
  );
  await until(() => pool.logs().includes("waiting for ${DATABASE_URL}"));

  const bin = `/usr/lib/postgresql/${readdirSync("/usr/lib/postgresql").sort().at(-1)}/bin`;
  const asNobody = ["--reuid", "nobody", "--regid", "nogroup", "--clear-groups"];
  const options = { cwd: box.dir };
  must(
    "setpriv",
    [
      ...asNobody,
      `${bin}/initdb`,
      ..."-N -D db -U shop -A scram-sha-256 --pwfile password".split(" "),
    ],
    options,
  );
  const database = spawn(
    ...pool.inNetwork(
      "setpriv",
      ...asNobody,
      `${bin}/postgres`,
      "-D",
      "db",
      "-p",
      "5433",
      "-h",
      "127.0.0.1",
      "-k",
      "",
    ),
    { ...options, stdio: "ignore" },
  );
  const ended = new Promise((done) => database.on("exit", done));
  onTestFinished(async () => {
    database.kill("SIGQUIT");
    await ended;
  });
  const query = (port) =>
    pool.client(`${bin}/psql`, "-XAtc", "select current_user, inet_server_port()", url(port));
  await until(() => query(5433).status === 0 && pool.logs().includes("process up"));

  expect(query(6432)).toMatchObject({ stdout: "shop|5433\n", stderr: "" });
  expect([pool.processes(), pool.state("Uid")]).toEqual([["1 pgbouncer"], `${SERVER_ID}`]);
  const comments = (text) => text.split("\n").filter((line) => line.startsWith(";"));
  expect(comments(box.read("etc/pgbouncer.ini"))).toEqual(comments(readFileSync(shipped, "utf8")));
  expect(pool.logs()).not.toContain("p@ss");
});
