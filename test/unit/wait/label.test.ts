import { expect, test } from "vitest";
import { labelOfUrl } from "../../../src/wait/label.js";
import { random } from "../../support/random.js";

test.for([
  "db:5432",
  "http://[::1]:80/a",
  "mongodb://a:1,b:2/shop",
  "http://u:${PW}@web/",
  "http://${USER}:${PW|url}@web/",
  "tcp://${HOST:-db}:${PORT:-5432}",
  "${URL:?set it}",
  "${URL#x}",
  "${@if A}redis://a${@end}",
  "file:///a:b@c",
])("shows %s whole", (url) => {
  expect(labelOfUrl(url)).toBe(url);
});

test.for([
  ["http://u:s3cret@web/", "http://u:***@web/"],
  ["http://u:${A}s3cret${B}@web/", "http://u:***@web/"],
  ["http://u:${PW:-s3cret}@web/", "http://u:***@web/"],
  ["${URL:-redis://:s3cret@db}", "${URL:-redis://:***@db}"],
  ["nats://s3cret@db", "nats://***@db"],
  ["http://u:s3/cret@web", "http://u:***@web"],
  ["http://u:s3?cret@web", "http://u:***"],
  ["postgres://u:s3cret", "postgres://u:***"],
  ["http://web:80/up?a=b@s3cret", "http://web:80/up"],
  ["http://web#s3cret", "http://web"],
  ["unix://:s3cret@/run/r.sock?db=0", "unix://:***@/run/r.sock"],
  ["UNIX://u:s3/cret@/r.sock", "UNIX://u:***@/r.sock"],
  ["unix://s3cret@/r.sock", "unix://***@/r.sock"],
  ["file://u:s3cret@localhost/a", "file://u:***@localhost/a"],
  ["file:///a?s3cret", "file:///a"],
  ["jdbc:sqlserver://db;password=s3cret", "jdbc:sqlserver://db"],
  ["password=s3cret", "password"],
])("shows %s as %s", ([url, label]) => {
  expect(labelOfUrl(url)).toBe(label);
});

test("shows no part of a password or a query, whatever they hold", () => {
  const { pick, text } = random(1);
  const secret = () => text([..."ZZZ:/?#@;=,&[] ", "://"], 6);
  for (let i = 0; i < 20000; i++) {
    const user = pick(["", `u:Z${secret()}@`]);
    const url = `${pick(["http://", "jdbc:mysql://"])}${user}db${pick(["", ":1"])}${pick(["", "/x"])}${pick(["", `?${secret()}`])}`;
    const socket = `unix://${pick(["", "u"])}:Z${secret()}@/r.sock`;
    expect(labelOfUrl(url) + labelOfUrl(socket), `${url} ${socket}`).not.toContain("Z");
  }
});
