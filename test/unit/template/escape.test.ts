/** Values in YAML scalars of several lines, judged by a reader of YAML 1.1 and one of 1.2. */
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { escaperFor } from "../../../src/template/escape/formats.js";
import { written } from "../../support/escape.js";
import { random } from "../../support/random.js";
import { readWithPyYaml } from "../../support/readers.js";

const escaped = (template, values) =>
  written((output) => escaperFor("a.yaml", output), template, values);

function readWithYamlPackage(texts) {
  return texts.map((text) => {
    try {
      return parse(text, { logLevel: "error" });
    } catch {
      return { unreadable: "YAMLParseError" };
    }
  });
}

const READERS = [
  ["PyYAML", readWithPyYaml],
  ["the yaml package", readWithYamlPackage],
];
const HEADERS = ["|", ">"].flatMap((style) =>
  ["", "-", "+", "2", "2-", "+2"].map((indicators) => style + indicators),
);
const LINES = ["@", "@", "@@", "a@", "@b", "a @ b", "@ b", "a @", " @", "text", " deep", "", "# c"];
const VALUES = [
  ...["", "", "", "x", "x", "x y", "# x", "k: v", "- x", "---", "...", "--- x", "%x", "é"],
  ...[" ", " x", "x ", "\tx", "\t", "\n", "\n\n", "x\n", "x\n\n", "\nx", "\n x", "x\n y", "x\n\ny"],
  ...["x\n---\ny", "x\n ", "x\n \n", "\r", "x\r\n"],
];
/** What comes before the header, the block's indentation, and what comes after the block. */
const PLACES = [
  ["k: ", "  ", "\nz: 1\n"],
  ["k: ", "  ", "\n"],
  ["k: ", "  ", ""],
  ["k: ", "  ", "\n\n# note\nz: 1\n"],
  ["k: ", "    ", "\n  # note\nz: 1\n"],
  ["- a: 0\n  k: ", "    ", "\n  z: 1\n- 2\n"],
  ["- ", "  ", "\n- 2\n"],
  ["--- ", "  ", "\n...\n"],
  ["--- ", "", "\n"],
];
const MARK = "Q";

function blockCases(header, dice) {
  const make = (lines, values, [before, margin, after]) => {
    const block = lines.map((line) => `\n${line && margin + line}`).join("");
    const template = before + header + block + after;
    return { template: dice.below(8) ? template : template.replaceAll("\n", "\r\n"), values };
  };
  const positions = [...new Set(LINES)]
    .filter((line) => line.includes("@"))
    .flatMap((line) => [[line], [line, "z"], ["a", line], ["a", line, "z"]]);
  return [
    ...positions.flatMap((lines) =>
      [...new Set(VALUES)].map((value) => make(lines, [value], dice.pick(PLACES))),
    ),
    ...dice.list(600, () =>
      make(
        dice.list(1 + dice.below(4), () => dice.pick(LINES)),
        dice.list(8, () => dice.pick(VALUES)),
        dice.pick(PLACES),
      ),
    ),
  ];
}

/** The data of the template, with the values in the marks' places. */
function filled(data, values, finish = (text) => text) {
  let next = 0;
  const fill = (text) => text.replaceAll(MARK, () => values[next++ % values.length]);
  return JSON.parse(JSON.stringify(data), (_, item) =>
    typeof item === "string" && item.includes(MARK) ? finish(fill(item), item) : item,
  );
}

/** Clipping adds no second line end to a value that has one, and none to a block with no text. */
const clipped = (text, marked) =>
  /Q\n$/.test(marked) && (/[^\n]\n\n$/.test(text) || /^\n$/.test(text)) ? text.slice(0, -1) : text;

/** The cases that are accepted, and whose data is not the template's with the values in it. */
function misread(cases, read, finish) {
  const accepted = cases
    .map((given) => ({ ...given, ...escaped(given.template, given.values) }))
    .filter(({ reasons }) => reasons.length === 0);
  expect(accepted.length).toBeGreaterThan(cases.length / 4);
  const templates = [...new Set(accepted.map(({ template }) => template))];
  const shapes = read(templates.map((template) => template.replaceAll("@", MARK)));
  const results = read(accepted.map(({ text }) => text));
  return accepted.flatMap(({ template, values, text }, index) => {
    const shape = shapes[templates.indexOf(template)];
    const wanted = JSON.stringify(filled(shape, values, finish));
    const result = JSON.stringify(results[index]);
    return shape?.unreadable || result === wanted
      ? []
      : [`${JSON.stringify(template)} as ${JSON.stringify(text)} gave ${result}, not ${wanted}`];
  });
}

describe.for(READERS)("to %s", ([, read]) => {
  test.for(HEADERS)(
    "a value in a %s block reads back beside its neighbours, or is refused",
    (header) => {
      const cases = blockCases(header, random(HEADERS.indexOf(header) + 1))
        // The package invents a line end after a template that has none, so it cannot judge those.
        .filter(
          ({ template }) =>
            read === readWithPyYaml || !header.includes("+") || template.endsWith("\n"),
        );
      expect(misread(cases, read, /[-+]/.test(header) ? undefined : clipped).slice(0, 9)).toEqual(
        [],
      );
    },
  );

  test.for(['"', "'", ""])("so does one in a scalar of several lines, quoted by %j", (quote) => {
    const dice = random(5);
    const cases = dice.list(1500, () => ({
      template: `k: ${quote}a${dice.pick(LINES.slice(0, -2))}\n  ${dice.pick(LINES.slice(0, -2))}\n  ${dice.pick(["z", "@", "@ z"])}${quote}\nz: 1\n`,
      values: dice.list(6, () => (dice.below(2) ? "x" : dice.pick(VALUES))),
    }));
    expect(misread(cases, read).slice(0, 9)).toEqual([]);
  });

  test("what looks like a number has one meaning, whole or in part", () => {
    const numbers = [
      "1e3",
      "1E3",
      "1.5e3",
      "1e+3",
      "1.5e+3",
      "-1.5E-3",
      "1.5",
      "12",
      "0o7",
      "0x1f",
    ];
    const wanted = ["1e3", "1E3", "1.5e3", "1e+3", 1500, -0.0015, 1.5, 12, "0o7", "0x1f"];
    expect(read(numbers.map((number) => escaped("- @", [number]).text)).flat()).toEqual(wanted);
    expect(read([escaped("[1@, 1@]", ["e3", "0"]).text])).toEqual([["1e3", 10]]);
  });
});

test.for([
  ["a certificate keeps its one final line end", "k: |\n  @\nz: 1", "a\nb\n", "a\nb\n"],
  ["an empty value may be the whole block", "k: |\n  @\nz: 1", "", ""],
  ["an empty value may stand between literal lines", "k: |-\n  a\n  @\n  b", "", "a\n\nb"],
  ["an indentation indicator allows leading blanks", "k: |2-\n  @", " a", " a"],
  ["final line ends stay under keep", "k: |+\n  @", "a\n\n", "a\n\n"],
])("%s", ([, template, value, wanted]) => {
  const { text, reasons } = escaped(template, [value]);
  expect([reasons, parse(text).k]).toEqual([[], wanted]);
});

test.for([
  ["cmd: >\n  run\n  @\n  --last\n", "", "leaves its line empty"],
  ["k: |\n  @\n   b\n", "", "leaves its line empty"],
  ["k: |-\n  @\n", "a\n", "drop its final line ends"],
  ["--- |\na\n@\n", "---", "end the document"],
  ["k: |@\n  a\n", "1", "header"],
  ['k: "a\n  @\n  b"', "", "folded away"],
])("%j refuses %j", ([template, value, reason]) => {
  expect(escaped(template, [value]).reasons).toEqual([expect.stringContaining(reason)]);
});
