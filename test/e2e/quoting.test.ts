/** Every quoting filter and every `--auto-escape` position, against a real reader of the format. */
import { runInNewContext } from "node:vm";
import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { asVariables, awkwardValues } from "../support/random.js";
import { python, readWithJava } from "../support/readers.js";
import { refused, sandbox, succeeded } from "../support/run.js";

const VALUES = awkwardValues(11, 250);
const XML_VALUES = VALUES.filter((value) => !/[\0-\x08\x0b\x0c\x0e-\x1f]/.test(value));

function renderEach(values, line, args = [], name = "t") {
  const box = sandbox({ [`${name}.tmpl`]: values.map((_, i) => line(`V${i}`)).join("") });
  succeeded(box.run([...args, `${name}.tmpl`], asVariables(values)));
  return box;
}

describe("filters", () => {
  test("json", () => {
    expect(
      renderEach(VALUES, (name) => `\${${name}|json}\n`)
        .read("t")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toEqual(VALUES);
  });

  test("yaml", () => {
    const box = renderEach(VALUES, (name) => `- \${${name}|yaml}\n`);
    expect(parseYaml(box.read("t"))).toEqual(VALUES);
    expect(python("yaml.safe_load(text)", [box.read("t")])).toEqual([VALUES]);
  });

  test("toml", () => {
    expect(
      Object.values(
        parseToml(renderEach(VALUES, (name) => `${name} = \${${name}|toml}\n`).read("t")),
      ),
    ).toEqual(VALUES);
  });

  test("xml", () => {
    const box = renderEach(
      XML_VALUES,
      (name) => `<v a="\${${name}|xml}" b='\${${name}|xml}'>\${${name}|xml}</v>`,
    );
    const document = `<r>${box.read("t")}</r>`;
    succeeded(box.exec(["xmllint", "--noout", "-"], {}, document));
    const read = python("[[v.get('a'), v.get('b'), v.text or ''] for v in xml.fromstring(text)]", [
      document,
    ]);
    expect(read).toEqual([XML_VALUES.map((value) => [value, value, value])]);
  });

  test("properties, as Java reads it from bytes and from UTF-8", () => {
    const values = [...VALUES, "\f", "=a", ":a", "!a", "\\u0041", "a\\"];
    const box = renderEach(
      values,
      (name) => `a${name}=\${${name}|properties}\nb${name} \${${name}|properties}\n`,
    );
    const wanted = Object.fromEntries(
      values.flatMap((value, i) => [
        [`aV${i}`, value],
        [`bV${i}`, value],
      ]),
    );
    expect(
      readWithJava([
        [box.bytes("t"), "bytes"],
        [box.bytes("t"), "UTF-8"],
      ]),
    ).toEqual([wanted, wanted]);
  });

  test("js, which cannot end or disturb a script element", () => {
    const values = [...VALUES, "</script>", "<!--<script>"];
    const text = renderEach(values, (name) => `\${${name}|js},`).read("t");
    expect(text).not.toMatch(/[<>&'\u2028\u2029]/);
    expect([...runInNewContext(`[${text}]`)]).toEqual(values);
  });

  test("html", () => {
    const box = renderEach(VALUES, (name) => `\${${name}|html}\0`);
    expect(box.read("t")).not.toMatch(/[<>"']/);
    expect(python("html.unescape(text)", box.read("t").split("\0").slice(0, -1))).toEqual(VALUES);
  });

  test.for([
    ["shell", "sh"],
    ["shell", "bash"],
    ["csh", "tcsh"],
  ])("%s in %s", ([filter, shell]) => {
    const box = renderEach(VALUES, (name) => `/usr/bin/printf '%s\\0' \${${name}|${filter}}\n`);
    expect(
      succeeded(box.exec([shell, "-f", "t"], { LC_ALL: "C.UTF-8" }))
        .split("\0")
        .slice(0, -1),
    ).toEqual(VALUES);
  });

  test("php", () => {
    const values = [...VALUES, "$a{$b}", "?><?php", "\\'", "a\\"];
    const box = renderEach(values, (name) => `<?php echo bin2hex(\${${name}|php}), " " ?>`);
    const words = succeeded(box.exec(["php", "-n", "t"]))
      .split(" ")
      .slice(0, -1);
    expect(words.map((word) => Buffer.from(word, "hex").toString())).toEqual(values);
  });

  test("sql", () => {
    const box = renderEach(VALUES, (name) => `select hex(\${${name}|sql});`);
    const rows = succeeded(box.exec(["sqlite3", ":memory:", box.read("t")]))
      .split("\n")
      .slice(0, -1);
    expect(rows.map((row) => Buffer.from(row, "hex").toString())).toEqual(VALUES);
  });

  test("mysql, by the rules of its manual's section on string literals", () => {
    const escapes = {
      0: "\0",
      b: "\b",
      n: "\n",
      r: "\r",
      t: "\t",
      Z: "\x1a",
      "%": "\\%",
      _: "\\_",
    };
    const literals = renderEach(VALUES, (name) => `\${${name}|mysql},`)
      .read("t")
      .matchAll(/'((?:[^'\\]|\\.|'')*)',/gsy);
    const read = [...literals].map(([, body]) =>
      body.replace(/\\(.)|''/gs, (_, c) => (c ? (escapes[c] ?? c) : "'")),
    );
    expect(read).toEqual(VALUES);
  });

  test("url, regex and base64", () => {
    const rows = renderEach(
      VALUES,
      (name) =>
        `\${${name}|url}\0\${${name}|regex}\0\${${name}|base64}\0\${${name}|base64|base64d}\0\0\0`,
    ).read("t");
    const fields = rows.split("\0");
    VALUES.forEach((value, i) => {
      const [url, regex, base64, decoded] = fields.slice(i * 6);
      expect(url).toMatch(/^[\w.~%-]*$/);
      expect([decodeURIComponent(url), Buffer.from(base64, "base64").toString(), decoded]).toEqual([
        value,
        value,
        value,
      ]);
      expect(new RegExp(`^${regex}$`, "u").exec(value)?.[0]).toBe(value);
    });
  });

  test("refuse what their format cannot hold", () => {
    const box = sandbox({ bytes: Buffer.from([0xff]), nul: "\0" });
    const template =
      "${B|json} ${B|xml} ${N|shell} ${N|sql} ${N|xml} ${B|js} ${B|properties} ${B|url}${N|json}";
    expect(
      refused(box.run(["--set-file", "B=bytes", "--set-file", "N=nul", "-"], {}, template)).match(
        /use \| base64/g,
      ),
    ).toHaveLength(7);
  });
});

describe("--auto-escape", () => {
  const isBare = (value) => /^(true|false|-?(0|[1-9]\d*)(\.\d+)?)$/.test(value);
  const typed = (value) => (isBare(value) ? JSON.parse(value) : value);

  /** Renders one file for each value. Those that are refused are left out, but never most. */
  function renderApart(ending, template, values, mayRefuse) {
    const box = sandbox(
      Object.fromEntries(
        values.map((_, i) => [`in/${i}.${ending}.tmpl`, template.replaceAll("@", `\${V${i}}`)]),
      ),
    );
    const env = asVariables(values);
    const left = new Set(values.keys());
    const sources = () => [...left].map((i) => `in/${i}.${ending}.tmpl`);
    for (;;) {
      const errors = JSON.parse(
        box.run(["--auto-escape", "--check", "--json", ...sources()], env).stdout,
      ).filter(({ file }) => file);
      if (errors.length === 0) break;
      expect(mayRefuse, errors[0].message).toBe(true);
      for (const { file, code, message } of errors) {
        expect([code, message]).toEqual(["unsafe-value", expect.stringMatching(/use \| \w+/)]);
        left.delete(parseInt(file.slice("in/".length)));
      }
    }
    expect(left.size).toBeGreaterThan(values.length / 10);
    succeeded(box.run(["--auto-escape", ...sources()], env));
    return {
      kept: [...left].map((i) => values[i]),
      texts: [...left].map((i) => box.read(`in/${i}.${ending}`)),
    };
  }

  test.for([
    ['{"k": "a\\"@b"}', (v) => ({ k: `a"${v}b` })],
    ['{"k": @, "l": [@,@]}', (v) => ({ k: typed(v), l: [typed(v), typed(v)] })],
    ['{@: 1, "x@": {}}', (v) => ({ [v]: 1, [`x${v}`]: {} })],
    ["@", typed],
  ])("JSON %j", ([template, expected]) => {
    const { texts } = renderApart("json", template, VALUES, false);
    expect(texts.map((text) => JSON.parse(text))).toEqual(VALUES.map(expected));
  });

  test.for([
    ["k: @ # it's\nz: 1", (v) => ({ k: typed(v), z: 1 })],
    [
      "- @\n- k: [@, {a: @}]\n- !!str &x\n  @",
      (v) => [typed(v), { k: [typed(v), { a: typed(v) }] }, v],
    ],
    ['k: "a @\\n"\nz: it\'s', (v) => ({ k: `a ${v}\n`, z: "it's" })],
    ['k: "a\n  b@c"', (v) => ({ k: `a b${v}c` })],
    ["k: 'it''s @'\r\nz: 1\r\n", (v) => ({ k: `it's ${v}`, z: 1 })],
    ['a: |\n  "\nb: @', (v) => ({ a: '"\n', b: typed(v) })],
    ["k: x@y\nz: 1", (v) => ({ k: `x${v}y`, z: 1 }), true],
    ["k: [@y]", (v) => ({ k: [`${v}y`] }), true],
    ["k: a\n  b@c", (v) => ({ k: `a b${v}c` }), true],
    ["- k: |\n    @.\n    <@>\n  z: 1", (v) => [{ k: `${v}.\n<${v}>\n`, z: 1 }], true],
    ["k: |2-\n  @.\nz: 1", (v) => ({ k: `${v}.`, z: 1 }), true],
    ["k: >-\n  a\n  @.\nz: 1", (v) => ({ k: `a ${v}.`, z: 1 }), true],
    ["k: 1 # @\nz: 1", () => ({ k: 1, z: 1 }), true],
  ])("YAML %j", ([template, expected, mayRefuse]) => {
    const { kept, texts } = renderApart("yaml", template, VALUES, mayRefuse ?? false);
    expect(texts.map((text) => parseYaml(text))).toEqual(kept.map(expected));
    expect(python("yaml.safe_load(text)", texts)).toEqual(kept.map(expected));
  });

  test.for([
    ["<r a=\"@\" b='@'>@</r>", (v) => [v, v, v]],
    [
      "<?xml version='1.0'?><!-- \" --><r a='>' b=\"'\"><![CDATA[]]@>]]>@</r>",
      (v) => [">", "'", `]]${v}>${v}`],
    ],
    ["<?xml version='1.0' encoding='ISO-8859-1'?><r a='@' b=''/>", (v) => [v, "", ""]],
    ["<r a='' b=''><!--@-->x</r>", () => ["", "", "x"], true],
  ])("XML %j", ([template, expected, mayRefuse]) => {
    const { kept, texts } = renderApart("xml", template, XML_VALUES, mayRefuse ?? false);
    const read = python(
      "[[r.get('a'), r.get('b'), r.text or ''] for r in [xml.fromstring(text.encode())]][0]",
      texts,
    );
    expect(read).toEqual(kept.map(expected));
  });

  test("is off for other files, and after an escaping filter", () => {
    const box = sandbox({
      "a.txt.tmpl": "${V}\n",
      "b.json.tmpl": "[${V|json}, ${L|raw}, ${V|upper}, 1${N}]\n",
      "c.yml.tmpl": "k: |\n  ${M|indent:2}\n",
    });
    expect(
      succeeded(box.run(["--auto-escape", ".:-"], { V: 'a"', L: "[1]", N: "0", M: "x\ny" })),
    ).toBe('a"\n["a\\"", [1], "A\\"", 10]\nk: |\n  x\n  y\n');
  });
});
