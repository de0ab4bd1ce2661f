/**
 * What holds for every shape of file: the keys that were set read back, the removed ones are gone,
 * all others read as before, a second run changes nothing, and no value adds or removes a key.
 */
import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { attempt, SAVINGS } from "../../support/merge.js";
import { awkwardValues, random } from "../../support/random.js";
import { readWithConfigParser, readWithJava, readWithPyYaml } from "../../support/readers.js";

const AWKWARD = [
  ...awkwardValues(7, 60),
  ...["1\nk9 = 1", "1; k9 1", "1; }", "x {", "x\\", "a,", "[", '"""', "[s1]", "k9 = 1", "{k9: 1}"],
];

/** A reader gives `{ "section/key": value }` for each text. */
const flatten = (data, prefix = "") =>
  Object.entries(data ?? {}).flatMap(([key, value]) =>
    value?.constructor === Object
      ? flatten(value, `${key}/`)
      : value === null && key.startsWith("s")
        ? []
        : [[(prefix || "/") + key, String(value)]],
  );
const nested = (read) => (texts) => read(texts).map((data) => Object.fromEntries(flatten(data)));
const readWithPhp = (texts) => {
  const script = `echo json_encode(array_map(fn($text) => (object) array_map(fn($keys) => (object) $keys,
    @parse_ini_string($text, true, INI_SCANNER_RAW) ?: []), json_decode(file_get_contents("php://stdin"))));`;
  return JSON.parse(execFileSync("php", ["-n", "-r", script], { input: JSON.stringify(texts) }));
};
/** For the apps that read one file a start, which shipped.test.ts asks. `pattern` finds a header, or a key and value. */
const byPattern = (pattern) => (texts) =>
  texts.map((text) => {
    const data = {};
    let section = "";
    for (const { groups } of text
      .replaceAll("\r", "")
      .replace(/^\s*#.*\n?/gm, "")
      .matchAll(pattern)) {
      section = groups.header ?? section;
      if (groups.key) data[`${section}/${groups.key}`] = groups.value.trim();
    }
    return data;
  });

const continued = (dice, text) => text + dice.pick(["", "", "\n    more", "\n\tmore\n\n\tagain"]);
const sectioned = { sections: ["s0", "s1", "s2"], header: (name) => `[${name}]` };
const SHAPES = {
  flat: {
    name: "a.conf",
    line: (key, value) => `${key} ${value}`,
    read: byPattern(/^ *(?<key>\S+)(?<value>.*)/gm),
  },
  env: {
    name: "a.env",
    line: (key, value, dice) => `${dice.pick(["", "export "])}${key}=${value}`,
    read: byPattern(/^(export )?(?<key>\w+)=(?<value>"(\\.|[^"])*"|'[^']*'|.*)/gm),
  },
  properties: {
    name: "a.properties",
    line: (key, value, dice) => key + dice.pick(["=", " = ", ": "]) + value,
    read: nested((texts) => readWithJava(texts.map((text) => [Buffer.from(text), "UTF-8"]))),
  },
  "sections with continued values": {
    ...sectioned,
    name: "a.ini",
    line: (key, value, dice) => continued(dice, `${key} = ${value}`),
    read: nested(readWithConfigParser),
  },
  "keys with spaces": {
    ...sectioned,
    name: "smb.conf",
    key: (index) => `log k${index}`,
    line: (key, value) => `   ${key} = ${value}`,
    read: nested(readWithConfigParser),
  },
  PHP: {
    ...sectioned,
    name: "php.ini",
    key: (index, section) => `${section}.k${index}`,
    line: (key, value) => `${key} = ${value}`,
    comment: "; k0 = 0",
    read: nested(readWithPhp),
  },
  Postfix: {
    name: "main.cf",
    line: (key, value, dice) => continued(dice, `${key} = ${value}`),
    read: byPattern(/^(?<key>\S+) =(?<value>.*(\n+[ \t].*)*)/gm),
  },
  ssh: {
    name: "ssh_config",
    sections: ["", "s0", "s1", "*"],
    header: (name) => `Host ${name}`,
    line: (key, value) => `  ${key} ${value}`,
    read: byPattern(/^Host (?<header>.*)|^ *(?<key>\S+)(?<value>.*)/gm),
  },
  blocks: {
    name: "nginx.conf",
    line: (key, value) => `${key} ${value};`,
    wrap: (lines, dice) =>
      lines.splice(dice.below(lines.length + 1), 0, "http {\n  server {\n    root /a;\n  }\n}") &&
      lines,
    read: byPattern(/(?<key>\w+) (?<value>("(\\.|[^"\n])*"|'(\\.|[^'\n])*'|[^;\n])*);/g),
  },
  "lines under headers": {
    ...sectioned,
    name: "haproxy.cfg",
    header: (name) => `backend ${name}`,
    line: (key, value) => `  ${key} ${value}`,
    wrap: (lines) => ["global", ...lines],
    read: byPattern(/^backend (?<header>.*)|^ +(?<key>\S+)(?<value>.*)/gm),
  },
  "YAML by another name": {
    ...sectioned,
    name: "a.conf",
    header: (name) => `${name}:`,
    line: (key, value) => `  ${key}: ${value}`,
    wrap: (lines) => ["top:\n  k0: 1", ...lines],
    read: byPattern(/^(?<header>\w+):|^ +(?<key>\w+):(?<value>.*)/gm),
  },
  "PHP code": {
    name: "config.php",
    key: (index) => `$k${index}`,
    line: (key, value) => `${key} = '${value}';`,
    wrap: (lines) => ["<?php", ...lines],
    onlyReplaces: true,
    read: byPattern(/(?<key>\$\w+) = '(?<value>[^\n]*?)';/g),
  },
  YAML: {
    name: "a.yaml",
    sections: ["", "s0", "s1"],
    isData: true,
    header: (name) => `${name}:`,
    line: (key, value, dice, section) => `${section && "  "}${key}: ${value}`,
    read: nested(readWithPyYaml),
  },
  JSON: {
    name: "a.conf",
    sections: ["", "s0", "s1"],
    isData: true,
    comment: "",
    header: (name) => `"${name}": {`,
    footer: "},",
    line: (key, value) => `"${key}": "${value}",`,
    enclose: (text) => `{\n${text}}\n`,
    read: nested((texts) =>
      texts.map((text) => JSON.parse(text.replace(/,(\s*})(?=,?\s*$)/gm, "$1"))),
    ),
  },
};

/** An old file, a template, and the same template as a whole file, from which the values to expect are read. */
function generate(dice, shape, mode) {
  const { sections = [""], key = (index) => `k${index}`, comment = "# k0 = 0", isData } = shape;
  const [old, template, whole, removed, values] = [[], [], [], [], {}];
  for (const section of sections) {
    const has = section === "" || dice.below(4) > 0;
    const header = section === "" ? [] : [shape.header(section)];
    const footer = section !== "" && shape.footer ? [shape.footer] : [];
    if (has) old.push(...header);
    template.push(...header);
    whole.push(...header);
    for (let index = 0; index < 4; index++) {
      const name = key(index, section);
      const line =
        has && (dice.below(3) > 0 || shape.onlyReplaces)
          ? shape.line(name, `old${index}`, dice, section)
          : "";
      old.push(...(line ? [line] : []), ...dice.pick([[], [], [""], [comment]]));
      const role = dice.below(shape.onlyReplaces ? 2 : 3);
      if (role === 1 && mode === "merge-lines" && line) {
        template.push(line);
      } else if (role === 1) {
        const variable = `V${Object.keys(values).length}`;
        values[variable] = `new${index}`;
        template.push(shape.line(name, `\${${variable}}`, dice, section));
        whole.push(template.at(-1).replace(`\${${variable}}`, values[variable]));
      } else if (role === 2) {
        const subject = mode === "merge-lines" ? line.replace(/\s+/g, " ") || `${name} 1` : name;
        template.push(`\${@remove "${isData && section ? `${section}.` : ""}${subject}"}`);
        removed.push(`${section}/${name}`);
      }
    }
    if (has) old.push(...footer);
    template.push(...footer);
    whole.push(...footer);
  }
  const text = (lines) => (shape.enclose ?? String)(`${lines.join("\n")}\n`);
  return {
    old: text(shape.wrap?.(old, dice) ?? old),
    template: text(template),
    whole: text(whole),
    removed,
    values,
  };
}

describe.for(Object.entries(SHAPES))("%s", ([, shape]) => {
  const modes = [
    "merge",
    "merge",
    "merge-missing",
    ...(shape.isData || shape.onlyReplaces ? [] : ["merge-lines"]),
  ];

  test("keys are set, added and removed, and no others change", async () => {
    const dice = random(Number(process.env.FUZZ_SEED ?? 1));
    const runs = [];
    for (let round = 0; round < 200; round++) {
      const mode = dice.pick(modes);
      const { old, template, whole, removed, values } = generate(dice, shape, mode);
      const isAwkward = round % 2 === 1 && "V0" in values;
      if (isAwkward) values.V0 = dice.pick(AWKWARD);
      const { edit, encode, decode } = dice.pick(SAVINGS.filter(({ name }) => name !== "Latin-1"));
      const stored = encode(edit(old).replaceAll(/[\x01\x02]/g, ""));
      const context = JSON.stringify({ old, template, mode, values });
      const { bytes, messages } = await attempt(shape.name, stored, template, mode, values);
      if (isAwkward && bytes === undefined) continue;
      expect(bytes, `${context} ${messages}`).toBeDefined();
      const again = await attempt(shape.name, bytes, template, mode, values);
      expect(again.bytes && decode(again.bytes), `${context} ${again.messages}`).toBe(
        decode(bytes),
      );
      runs.push({
        texts: [old, whole, decode(bytes).replace(/^\ufeff/, "")],
        removed,
        mode,
        isAwkward,
        context,
      });
    }
    expect(runs.filter((run) => run.isAwkward).length).toBeGreaterThan(20);

    const data = shape.read(runs.flatMap(({ texts }) => texts));
    runs.forEach(({ removed, mode, isAwkward, context }, index) => {
      const [old, set, result] = data.slice(index * 3);
      const wanted = mode === "merge-missing" ? { ...set, ...old } : { ...old, ...set };
      for (const key of removed) delete wanted[key];
      // How an app unquotes an awkward value is its own matter.
      if (isAwkward) wanted[Object.keys(set)[0]] = expect.any(String);
      expect(result, context).toEqual(wanted);
    });
  });
});
