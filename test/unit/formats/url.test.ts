import { expect, test } from "vitest";
import { parseUrl, percentDecode } from "../../../src/formats/url.js";
import { random } from "../../support/random.js";

const USUAL_PORTS = { http: "80", https: "443", ws: "80", wss: "443", ftp: "21" };

function ours(text) {
  try {
    const { scheme, user, password, host, port, path, query } = parseUrl(text);
    const unusualPort = port === USUAL_PORTS[scheme] ? "" : port;
    return [scheme, user, password, host, unusualPort, path, query].map(percentDecode);
  } catch (error) {
    if (error.kind !== "invalid-value") throw error;
    return "refused";
  }
}

function nodes(text) {
  if (!URL.canParse(text)) return "refused";
  const { protocol, username, password, hostname, port, pathname, search } = new URL(text);
  return [protocol.slice(0, -1), username, password, hostname, port, pathname, search.slice(1)].map(
    percentDecode,
  );
}

function expectAgreement(texts) {
  for (const text of texts) expect(ours(text), JSON.stringify(text)).toEqual(nodes(text));
  const refusals = texts.filter((text) => ours(text) === "refused").length;
  expect(refusals).toBeGreaterThan(texts.length / 50);
  expect(texts.length - refusals).toBeGreaterThan(texts.length / 50);
}

test("random URLs are read as Node reads them", () => {
  const { list, pick, text } = random(1);
  const starts = ["http://", "HTTPS://", "ws:", "pg://", "a+b://", "file://", "x:", " ftp://", ""];
  const parts = [
    ..."::@@///?#%[]\\ \t-_,+",
    ..."hh Zb 080 :80 65536 %41 %2f %zz /../ /%2e/ [::1]".split(" "),
  ];
  expectAgreement(list(20000, () => pick(starts) + text(parts, 7)));
});

test("random addresses are read as Node reads them", () => {
  const { list, text } = random(2);
  const groups = ["0:", "0:", "1:", "00aB:", "ffff:", ":", "::", "0", "12345", "1.2.3.4", "1.2.3"];
  expectAgreement(list(10000, () => `pg://[${text(groups, 9)}]`));
  const numbers = ["0", "1.", "255.", "256", "0x", "f", "08", "017", ".", "4294967295"];
  expectAgreement(list(10000, () => `http://${text(numbers, 5)}`));
});

test("keeps a port that is the scheme's usual one", () => {
  expect(parseUrl("https://web:443/").port).toBe("443");
});

test("leaves bytes past ASCII as they are", () => {
  expect(parseUrl("http://\xc3\x89X/\xc3\xa0")).toMatchObject({
    host: "\xc3\x89x",
    path: "/\xc3\xa0",
  });
});

test.for([
  ["s3cret", /^it does not start with a scheme/],
  ["pg://u:s3/cret@db", /^its port .*; a \/, \? or # in its password must be written %2F/],
  ["pg://s3cret:99999", /^its port is not a number up to 65535$/],
  ["http://s3 cret", /^its host is not a name or an address$/],
  ["pg://s3cret@/db", /^it has no host$/],
])("names what is wrong with %s", ([text, reason]) => {
  expect(() => parseUrl(text)).toThrow(reason);
});
