/** Host names and usual ports, each test in a network of its own. */
import { readdirSync, readFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import {
  NO_SUCH_NAME,
  REFUSED,
  SERVER_FAILURE,
  serveDns,
  SILENCE,
  TRUNCATED,
  zone,
} from "../support/dns.js";
import { privateNetwork, silentServer } from "../support/net.js";
import { BUILD, refused, rootTest, succeeded, until } from "../support/run.js";

const DNS = "127.0.0.53";
const SECOND_DNS = "127.0.0.54";
const DB = "127.0.0.7";
const SERVER = `nameserver ${DNS}\n`;
const TWO_SERVERS = `${SERVER}nameserver ${SECOND_DNS}\n`;
const db = zone({ db: [DB] });

/** A network in which DB takes connections on port 5432. */
async function withDatabase(resolvConf, answer, files = {}) {
  const network = await privateNetwork({ "etc/resolv.conf": resolvConf, ...files });
  await network.listen(silentServer(), DB, 5432);
  const asked = await serveDns(network, DNS, answer);
  const wait = (url, timeout = "30", env = {}) =>
    network.box.start(["-q", "--wait", url, "--wait-timeout", timeout], env).ended;
  return { ...network, asked, wait };
}

const inZone = zone({ "db.lan": [DB], "a.b.lan": [DB] });
const onlyIpv4 = (otherwise) => (name, type) => (type === "A" ? inZone(name, type) : otherwise);

rootTest.for([
  ["ndots:0 with a search list", "search lan\noptions ndots:0", "db", inZone],
  ["a dotted name in the search list", "search x lan", "a.b", inZone],
  ["a domain line, which replaces a search list", "search x\ndomain lan.", "db", inZone],
  ["a name that ends in a dot", "search x", "db.lan.", inZone],
  ["a server that fails the AAAA query", "search x lan", "db", onlyIpv4(SERVER_FAILURE)],
  ["a server that denies the AAAA query", "search x lan", "db", onlyIpv4(NO_SUCH_NAME)],
  [
    "a domain with no address for the name",
    "search x lan",
    "db",
    (name, type) => (name === "db.x" ? [] : inZone(name, type)),
  ],
  [
    "a domain whose server fails",
    "search x lan",
    "db",
    (name, type) => (name === "db.x" ? SERVER_FAILURE : inZone(name, type)),
  ],
  [
    "a reply too long for UDP",
    "",
    "db",
    (name, type, transport) => (transport === "udp" ? TRUNCATED : db(name, type)),
  ],
  [
    "options use-vc",
    "options use-vc",
    "db",
    (name, type, transport) => (transport === "udp" ? SILENCE : db(name, type)),
  ],
])("finds a name as glibc does, given %s", async ([, settings, name, answer]) => {
  const { wait, libcFinds } = await withDatabase(`${SERVER}${settings}\n`, answer);
  expect(await libcFinds(name)).toBe(true);
  succeeded(await wait(`${name}:5432`));
});

rootTest("finds a name when the AAAA query is dropped", async () => {
  const { wait } = await withDatabase(`${SERVER}search x lan`, onlyIpv4(SILENCE));
  succeeded(await wait("db:5432"));
});

rootTest.for([
  ["db", "ndots:1", ["db.x", "db.y", "db"]],
  ["db", "ndots:0", ["db", "db.x", "db.y"]],
  ["a.b", "ndots:5", ["a.b.x", "a.b.y", "a.b"]],
])("asks for %s with %s in glibc's order", async ([name, ndots, order]) => {
  const { wait, asked, libcFinds } = await withDatabase(
    `${SERVER}search x y\noptions ${ndots}\n`,
    zone({ [order[2]]: [DB] }),
  );
  await libcFinds(name);
  expect(asked.splice(0)).toEqual(order);
  succeeded(await wait(`${name}:5432`));
  expect([...new Set(asked)]).toEqual(order);
});

rootTest("stops at the first name that exists, though a later one is ready", async () => {
  const answer = zone({ "db.x": ["127.0.0.8"], "db.y": [DB] });
  const { wait } = await withDatabase(`${SERVER}search x y`, answer);
  expect(refused(await wait("db:5432", "2"))).toContain("connection refused");
});

rootTest("LOCALDOMAIN replaces the search list", async () => {
  const { wait } = await withDatabase(`${SERVER}search x`, inZone);
  succeeded(await wait("db:5432", "30", { LOCALDOMAIN: "lan" }));
});

rootTest.for([REFUSED, SILENCE])(
  "asks the second server when the first gives %s",
  async (answer) => {
    const network = await withDatabase(TWO_SERVERS, () => answer);
    await serveDns(network, SECOND_DNS, db);
    succeeded(await network.wait("db:5432"));
  },
);

rootTest("takes a slow server's address over the next one's denial", async () => {
  const network = await withDatabase(TWO_SERVERS, (name, type) => sleep(1200, db(name, type)));
  await serveDns(network, SECOND_DNS, () => NO_SUCH_NAME);
  succeeded(await network.wait("db:5432"));
});

rootTest("reaches a DNS server and a host by IPv6", async () => {
  const network = await withDatabase("nameserver ::1", db);
  await serveDns(network, "::1", zone({ six: ["::1"] }));
  await network.listen(silentServer(), "::1", 6);
  succeeded(await network.wait("six:6"));
});

rootTest("finds a name that appears while it waits", async () => {
  const table = {};
  const { wait, asked } = await withDatabase(SERVER, zone(table));
  const ended = wait("db:5432");
  await until(() => asked.length > 2);
  table.db = [DB];
  succeeded(await ended);
});

rootTest("/etc/hosts comes before DNS, in any letter case", async () => {
  const hosts = `127.0.0.9 other # db\r\n${DB}\tmain Db\r\n`;
  const { wait, asked } = await withDatabase(SERVER, db, { "etc/hosts": hosts });
  succeeded(await wait("dB:5432"));
  expect(asked).toEqual([]);
});

rootTest("LOCALHOST needs no /etc/hosts", async () => {
  const network = await withDatabase(SERVER, db);
  await network.listen(silentServer(), "127.0.0.1", 1);
  succeeded(await network.wait("tcp://LOCALHOST:1"));
});

rootTest("says that a name does not exist", async () => {
  const { wait } = await withDatabase(SERVER, db);
  expect(refused(await wait("typo:5432", "2"))).toMatch(/: the host name does not resolve\n$/);
});

const LOST = Array.from({ length: 8 }, (_, index) => `10.9.0.${index + 2}`);

rootTest("addresses that never answer do not hold up one that does", async () => {
  const { wait } = await withDatabase(SERVER, zone({ db: [...LOST, DB] }));
  succeeded(await wait("db:5432", "4"));
});

/** One try, left to run its course, takes five seconds. */
rootTest.for([
  ["a DNS server", () => SILENCE, /no answer from a DNS server\n$/],
  ["addresses", zone({ db: LOST }), /: no answer\n$/],
])("the timeout cuts short the silence of %s", async ([, answer, cause]) => {
  const { wait, asked } = await withDatabase(SERVER, answer);
  const ended = wait("db:5432", "1");
  await until(() => asked.length > 0);
  const result = await Promise.race([ended, sleep(4500, { status: "still waiting", stdout: "" })]);
  expect(refused(result)).toMatch(cause);
});

rootTest.for([
  ["postgres://u:p@db/shop?ssl=1", 5432],
  ["jdbc:postgresql://db/shop", 5432],
  ["mysql+pymysql://u@db/shop", 3306],
  ["rediss://:p@db", 6379],
  ["mongodb://u:p@typo,db/?replicaSet=a", 27017],
  ["http://db:/", 80],
])("%s waits for port %i", async ([url, port]) => {
  const network = await withDatabase(SERVER, zone({ db: ["127.0.0.8"] }));
  await network.listen(
    createHttpServer((_, response) => response.end()),
    "127.0.0.8",
    port,
  );
  succeeded(await network.wait(url));
});

const releaseTest = BUILD === "native" ? rootTest : test.skip;

releaseTest("a long wait holds no more memory or descriptors", async () => {
  const answer = (name, type, transport) => {
    if (name === "long" && transport === "udp") return TRUNCATED;
    return name === "typo" ? NO_SUCH_NAME : type === "A" ? [DB] : [];
  };
  const network = await withDatabase(SERVER, answer);
  const { box, asked } = network;
  box.sh(
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=db",
  );
  const busy = (_, response) => response.writeHead(503).end();
  await network.listen(createHttpServer(busy), DB, 80);
  await network.listen(
    createHttpsServer({ key: box.read("key"), cert: box.read("cert") }, busy),
    DB,
    443,
  );
  const urls = ["typo:1", "db:1", "long:1", "http://db", "https://db", "unix://absent"];
  const args = Array(12)
    .fill(urls)
    .flat()
    .flatMap((url) => ["--wait", url]);
  const { child } = box.start(["-q", "--wait-timeout", "1h", ...args], { SSL_CERT_FILE: "cert" });
  const heldAfter = async (questions) => {
    const samples = { kilobytes: [], descriptors: [] };
    await until(() => asked.length > questions);
    for (let i = 0; i < 20; i++, await sleep(25)) {
      const status = readFileSync(`/proc/${child.pid}/status`, "utf8");
      samples.kilobytes.push(Number(status.match(/RssAnon:\s*(\d+)/)[1]));
      samples.descriptors.push(readdirSync(`/proc/${child.pid}/fd`).length);
    }
    return {
      kilobytes: Math.min(...samples.kilobytes),
      descriptors: Math.min(...samples.descriptors),
    };
  };
  const early = await heldAfter(600);
  const late = await heldAfter(2600);
  expect(late.kilobytes - early.kilobytes).toBeLessThan(700);
  expect(late.descriptors).toBeLessThan(150);
});
