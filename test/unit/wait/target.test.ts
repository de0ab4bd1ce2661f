import { expect, test } from "vitest";
import { parseStatuses } from "../../../src/wait/statuses.js";
import { isFileWait, parseWaitUrl } from "../../../src/wait/target.js";

const parse = (url) => parseWaitUrl("${URL}", url);

test.for([
  ["tcp://db:5432", "db 5432"],
  ["tcp://[0::1]:1", "::1 1"],
  ["tcp://127.1:1", "127.0.0.1 1"],
  ["DB:5432", "db 5432"],
  ["[::1]:80", "::1 80"],
  ["redis:1", "redis 1"],
  ["file:1", "file 1"],
  ["postgres://u:p@ss@db/shop?user=a@b", "db 5432"],
  ["postgresql+psycopg_async://db:", "db 5432"],
  ["jdbc:postgresql://a:1,b/shop", "a 1,b 5432"],
  ["jdbc:mysql:replication://a,[::1]:2/shop", "a 3306,::1 2"],
  ["mariadb://db", "db 3306"],
  ["redis://:p@db/0", "db 6379"],
  ["rediss://db", "db 6379"],
  ["amqp://db/%2F", "db 5672"],
  ["amqps://db", "db 5671"],
  ["mongodb://db", "db 27017"],
  ["nats://u:p@a:1,nats://u:p@b", "a 1,b 4222"],
  ["smtp://db", "db 25"],
  ["ldap://db/dc=a,dc=b", "db 389"],
  ["LDAPS://db", "db 636"],
])("%s is TCP to %s", ([url, wanted]) => {
  const { scheme, endpoints } = parse(url);
  expect([scheme, endpoints.map(({ host, port }) => `${host} ${port}`).join()]).toEqual([
    "tcp",
    wanted,
  ]);
});

test.for([
  ["HTTP://web?a b#c", { scheme: "http", authority: "web", resource: "/?a%20b" }],
  ["http://web:/a/../%41", { endpoints: [{ host: "web", port: 80 }], resource: "/%41" }],
  ["https://u:p%40@web:8/x", { scheme: "https", authority: "web:8", credentials: btoa("u:p@") }],
  ["https://[::1]/?to=http://a@b", { endpoints: [{ host: "::1", port: 443 }], authority: "[::1]" }],
  ["unix:///run/a.sock", { scheme: "unix", paths: ["/run/a.sock"] }],
  ["file://LOCALHOST/x", { scheme: "file", paths: ["/x"] }],
  ["file:/a%20b", { paths: ["/a%20b", "/a b"] }],
  ["file://relative/x", { paths: ["relative/x"] }],
])("reads %s", ([url, target]) => {
  expect(parse(url)).toMatchObject(target);
});

test("only a file is awaited before the variables are read", () => {
  expect(["FILE:///a", "file:/a", "file:80", "unix:///a"].filter(isFileWait)).toEqual([
    "FILE:///a",
    "file:/a",
  ]);
});

test.for([
  ["s3cret", "it must start with"],
  ["s3cret://db:1", "it must start with"],
  ["http+s3cret://db:1", "it must start with"],
  ["s3cret:80/health", "it must start with"],
  ["tcp://s3cret", "it needs a host and a port"],
  ["s3cret:", "it needs a host and a port"],
  ["tcp://s3cret:0", "it needs a host and a port"],
  ["redis://s3cret,", "it needs a host and a port"],
  ["http:///s3cret", "it needs a host and a port"],
  ["http://s3cret\r\nX:1", "it needs a host and a port"],
  ["tcp://s3cret:65536", "its port is not a number up to 65535"],
  ["file://", "it has no path"],
  ["mongodb+srv://s3cret", "+srv names its hosts in DNS records"],
  ["http://tcp://s3cret:80", "as Kubernetes' service links do"],
  ["tcp://db:tcp://s3cret:80", "as Kubernetes' service links do"],
  ["postgres://u:s3/cret@db", "in its password must be written %2F"],
  ["postgres://u:/s3cret@db", "in its password must be written %2F"],
  ["redis://:12#s3cret@db", "in its password must be written %2F"],
])("refuses %j, and shows it only as written", ([url, reason]) => {
  expect(() => parse(url)).toThrow(/^cannot wait for \$\{URL\}: (?!.*s3)/);
  expect(() => parse(url)).toThrow(reason);
});

test.for([
  ["postgres://u:12/ab@db", true],
  ["postgres://u:p@ss/ab@db", true],
  ["postgres://u:p@db:1/shop", false],
  ["postgres://u:p@db:1/shop?user=a@b", false],
])("whether a timeout for %s hints at its password: %s", ([url, hints]) => {
  expect(parse(url).hint.includes("%2F")).toBe(hints);
});

test("reads a list of statuses and ranges", () => {
  expect(parseStatuses("200-399, 401")).toEqual([
    { first: 200, last: 399 },
    { first: 401, last: 401 },
  ]);
});

test.for(["", "2xx", "200,", "99", "600", "300-200", "200-300-400", "-200"])(
  "refuses the statuses %j",
  (text) => {
    expect(() => parseStatuses(text)).toThrow("takes statuses from 100 to 599");
  },
);
