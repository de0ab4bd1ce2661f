/** The filters that pick from a value or recode it. Those that quote are in quoting.test.ts. */
import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { asVariables, awkwardValues, random } from "../support/random.js";
import { refused, sandbox, succeeded } from "../support/run.js";

const rendered = (template, env) => succeeded(sandbox().run(["-"], env, template));
const refusal = (template, env) => refused(sandbox().run(["-"], env, template));

/** The fields that `template` gives for each value, which it calls `@`. */
function renderEach(values, placeholders, allowedWarnings = /^$/) {
  const row = (_, i) => placeholders.map((text) => text.replace("@", `V${i}`)).join("\0");
  const result = sandbox().run(["-"], asVariables(values), values.map(row).join("\0\x02\0"));
  const output = succeeded({ ...result, stderr: result.stderr.replace(allowedWarnings, "") });
  return output.split("\0\x02\0").map((fields) => fields.split("\0"));
}

describe("get", () => {
  const J =
    '{"db": {"hosts": ["a", "b\\"\\u00e9"], "port": 1.10}, "no": null, "tls.crt": "C", "7": [1,  2], "e": ""}';

  test.for([
    ["db.hosts.1", 'b"é'],
    ["db.port", "1.10"],
    ["7", "[1,  2]"],
    ["no,unused", "null"],
    ["e,unused", ""],
    ["tls\\.crt", "C"],
    ["db.user,app", "app"],
    ["db.hosts.2,c,d", "c,d"],
    ["db.port.x,", ""],
    ["db | get:hosts.0 | upper", "A"],
  ])("%s gives %j", ([argument, wanted]) => {
    expect(rendered(`\${J|get:${argument}}`, { J })).toBe(wanted);
  });

  test("gives back any string", () => {
    const values = awkwardValues(3, 100);
    const documents = values.map((value) => JSON.stringify({ a: [value] }));
    expect(renderEach(documents, ["${@|get:a.0}"]).flat()).toEqual(values);
  });

  test("a missing key is an error that shows how to write a default", () => {
    expect(refusal("${J|get:db.user}", { J })).toContain("get:db.user,DEFAULT");
  });

  test.for(["s3cret", '{"s3cret": 1', "", '{"a": 1, "a": 2}'])(
    "%j is refused in spite of a default, and not shown",
    (value) => {
      const message = refusal("${J|get:a,1}", { J: value });
      expect(message).toMatch(/1:1: .*JSON/);
      expect(message).not.toContain("s3cret");
    },
  );

  test.for(["get", "get:", "get:a..b", "get:,1"])("%s is a mistake in the template", (filter) => {
    expect(refusal(`\${J|${filter}}`, { J })).toContain("is written as get:");
  });
});

describe("part", () => {
  const PARTS = ["scheme", "user", "password", "host", "port", "path", "query"];
  const WORD = [..."aZ0-._~+!$&=,;", "é", "%40", "%2F", "%20", "%C3%A9", "%25"];

  function randomUrl({ below, pick, text }) {
    const sometimes = (part) => (below(3) ? part : "");
    return [
      pick(["postgres", "redis", "https", "HTTP", "mysql+pymysql"]),
      "://",
      sometimes(`${text(WORD, 4)}${sometimes(`:${text([...WORD, "@", ":", " "], 5)}`)}@`),
      pick(["db", "DB.example", "my_db", "10.0.0.1", "[::1]", "[2001:DB8:0::1]"]),
      sometimes(`:${pick(["", "5432", "0081", "65535"])}`),
      sometimes(`/${text([...WORD, "/", "/", "..", ":", "@"], 6)}`),
      sometimes(`?${text([...WORD, "/", "?", "@"], 5)}`),
      below(4) ? "" : "#a?b",
    ].join("");
  }

  test("agrees with Node's URL", () => {
    const dice = random(7);
    const urls = dice.list(400, () => randomUrl(dice));
    const wanted = urls.map((text) => {
      const { protocol, username, password, hostname, port, pathname, search } = new URL(text);
      const parts = [protocol.slice(0, -1), username, password, hostname, port];
      return [...parts, pathname.slice(1), search.slice(1)].map(decodeURIComponent);
    });
    expect(
      renderEach(
        urls,
        PARTS.map((part) => `\${@|part:${part}}`),
        /^.* warning: the URL has an @ after its host.*\n/gm,
      ),
    ).toEqual(wanted);
  });

  test("the default stands in only for a part that is missing", () => {
    const template = "${U|part:port,5432} ${U|part:host,x} [${U|part:user}]";
    expect(rendered(template, { U: "postgres://db/shop" })).toBe("5432 db []");
  });

  test("keeps a port that is the scheme's usual one", () => {
    expect(rendered("${U|part:port,8443}", { U: "https://web:443/" })).toBe("443");
  });

  test.for([
    "s3cret",
    "s3cret:5432",
    "app:s3cret@db/x",
    "jdbc:mysql://s3cret/x",
    "x://a:s3cret/b@db",
  ])("refuses %s, where it would find no host or a wrong one", (U) => {
    const message = refusal("${U|part:host,localhost}", { U });
    expect(message).toContain("it is not a URL");
    expect(message).not.toContain("s3cret");
  });

  test.for([
    ["postgres://app:12#s3cret@db/x", "app"],
    ["postgres://app:12?s3cret@db/x", "app"],
    ["postgres://app:/s3cret@db/x", "app"],
    ["redis://:p@ss/s3cret@db", "ss"],
  ])("warns that the password of %s was cut", ([U, host]) => {
    const { status, stdout, stderr } = sandbox().run(["-"], { U }, "${U|part:host}");
    expect([status, stdout]).toEqual([0, host]);
    expect(stderr).toMatch(/^<stdin>:1:1: warning: the URL has an @ after its host.*%2F.*%40\n$/);
    expect(stderr).not.toContain("s3cret");
  });

  test.for(["pg://a:b%2Fc@db:1/x%40y", "pg://a:b@db:1/x?user=a@b", "https://db/@scope"])(
    "has no doubt about %s",
    (U) => {
      const { stdout, stderr } = sandbox().run(["-"], { U }, "${U|part:host}");
      expect([stdout, stderr]).toEqual(["db", ""]);
    },
  );

  test("an unknown part gets the list of parts", () => {
    expect(refusal("${U|part:hostname}", { U: "x://h" })).toContain(PARTS.join(", "));
  });
});

test("unescape reads four escapes, in one pass, and leaves the rest", () => {
  expect(rendered("${V|unescape}", { V: "a\\nb\\r\\t\\\\n\\x\\é\\" })).toBe("a\nb\r\t\\n\\x\\é\\");
});

test("md5 agrees with Node's", () => {
  const values = [...awkwardValues(5, 20), "x".repeat(1000)];
  expect(renderEach(values, ["${@|md5}"]).flat()).toEqual(
    values.map((value) => createHash("md5").update(value).digest("hex")),
  );
});
