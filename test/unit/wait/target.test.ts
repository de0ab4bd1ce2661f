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
  ["mysql2://u@db/x", "db 3306"],
  ["trilogy://db", "db 3306"],
  ["postgis://db", "db 5432"],
  ["ecto://u:p@db/x", "db 5432"],
  ["valkey://db", "db 6379"],
  ["smtps://db", "db 465"],
  ["mssql+pyodbc://u:p;x@db/x?driver=a+b", "db 1433"],
  ["sqlserver://u:p;x=y@db?database=x", "db 1433"],
  ["sqlserver://db:1;database=x;password=a@b", "db 1"],
  ["jdbc:sqlserver://db;user=a@b;password=/?#:@", "db 1433"],
  ["jdbc:sqlserver://db\\one:7;a=b", "db 7"],
  ["jdbc:sqlserver://;serverName=db;portNumber=7", "db 7"],
  ["clickhouse+native://u:p@db:9000/x", "db 9000"],
  ["kafka://a:1,b:2", "a 1,b 2"],
  ["ws://db:80/x", "db 80"],
  ["http+other://db:1", "db 1"],
  ["jdbc:db2://db:1;a=b", "db 1"],
  ["postgresql://h/db?port=6432", "h 6432"],
  ["postgresql://h:1/db?host=a,::1&sslmode=require", "a 1,::1 1"],
  ["postgresql:///db?host=a,b&port=1,", "a 1,b 5432"],
  ["postgresql://h/db?hostaddr=127.0.0.2&port=1&port=2", "127.0.0.2 2"],
  ["postgresql:///db?host=/dir", "/dir/.s.PGSQL.5432"],
  ["postgresql://u:p@/db?host=%2Fsql/a:b:c&port=1", "/sql/a:b:c/.s.PGSQL.1"],
  ["postgresql://:1/db?host=/dir", "/dir/.s.PGSQL.1"],
  ["postgresql://%2FDir:1,h/db", "h 5432,/Dir/.s.PGSQL.1"],
  ["unix://:s3cret@/run/r.sock", "/run/r.sock"],
  ["unix://u:s3/c@ret@localhost/r.sock?db=0", "/r.sock?db=0,/r.sock"],
  ["unix:///run/a@/b", "/run/a@/b"],
  ["unix://a@1.sock", "a@1.sock"],
])("%s connects to %s", ([url, wanted]) => {
  const { endpoints, sockets } = parse(url);
  expect([...endpoints.map(({ host, port }) => `${host} ${port}`), ...sockets].join()).toBe(wanted);
});

test.for([
  ["postgres://u%40x:s3cret@db/shop?password=s3cret", ["u@x", "shop"]],
  ["jdbc:postgresql://db/?user=u&dbname=shop", ["u", "shop"]],
  ["postgres://u:12/s3cret@db", ["postgres", undefined]],
  ["postgres://a%00b@db/a%00b", ["postgres", undefined]],
])("%s names the user and database %j, and no password", ([url, wanted]) => {
  const { request } = parse(url);
  const fields = request.slice(8).split("\0");
  expect([fields[1], fields[5]?.match(/.+/)?.[0]]).toEqual(wanted);
  expect(Buffer.from(request, "latin1").readUInt32BE()).toBe(request.length);
  expect(request).not.toContain("s3cret");
});

test.for(["tcp://db:5432", "db:6379", "rediss://db", "mysql://db"])("%s is sent nothing", (url) => {
  expect(parse(url).request).toBe("");
});

test.for([
  ["HTTP://web?a b#c", { protocol: "http", page: { authority: "web", resource: "/?a%20b" } }],
  ["http://web:/a/../%41", { endpoints: [{ host: "web", port: 80 }], page: { resource: "/%41" } }],
  [
    "https://u:p%40@web:8/x",
    { protocol: "https", page: { authority: "web:8", credentials: btoa("u:p@") } },
  ],
  [
    "https://[::1]/?to=http://a@b",
    { endpoints: [{ host: "::1", port: 443 }], page: { authority: "[::1]" } },
  ],
  ["unix:///run/a.sock", { sockets: ["/run/a.sock"] }],
  ["file://LOCALHOST/x", { files: ["/x"] }],
  ["file:/a%20b", { files: ["/a%20b", "/a b"] }],
  ["file://relative/x", { files: ["relative/x"] }],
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
  ["s3cret://db", "it needs a host and a port"],
  ["s3 cret://db:1", "it must start with"],
  ["udp://s3cret:53", "UDP has no connection"],
  ["postgres:///s3cret", "it needs a host and a port"],
  ["postgres://u:s3cret@/db", "it needs a host and a port"],
  ["postgres://h?port=s3cret", "its port is not a number"],
  ["postgres://s3cret?port=1,2", "one for each host"],
  ["jdbc:sqlserver://db\\s3cret;a=b", "a named instance has no usual port"],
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
