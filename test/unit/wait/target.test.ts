import { expect, test } from "vitest";
import { labelOfUrl, parseWaitUrl } from "../../../src/wait/target.js";

test.for([
  ["tcp://db:5432", { scheme: "tcp", host: "db", port: 5432 }],
  ["tcp://[::1]:1", { host: "::1", port: 1 }],
  ["HTTP://web?a b#c", { scheme: "http", port: 80, authority: "web", path: "/?a%20b" }],
  [
    "https://u:p%40@web:8/x",
    { host: "web", port: 8, authority: "web:8", credentials: btoa("u:p@") },
  ],
  ["unix:///run/a.sock", { scheme: "unix", path: "/run/a.sock" }],
])("reads %s", ([url, target]) => {
  expect(parseWaitUrl(url, url)).toMatchObject(target);
});

test.for(["s3cret:5432", "tcp://s3cret", "tcp://s3cret:0", "http://s3cret\r\nX:1", "file://"])(
  "refuses %j, and shows it only as written",
  (url) => {
    expect(() => parseWaitUrl("${URL}", url)).toThrow(/^cannot wait for \$\{URL\}: (?!.*s3cret)/);
  },
);

test("hides a password that is written out", () => {
  expect(labelOfUrl("http://u:s3cret@web/")).toBe("http://u:***@web/");
  expect(labelOfUrl("http://u:${PW}@web/")).toBe("http://u:${PW}@web/");
});
