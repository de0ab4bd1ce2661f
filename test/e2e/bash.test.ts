import { expect, test } from "vitest";
import { random } from "../support/random.js";
import { sandbox, succeeded } from "../support/run.js";

const VALUE_PARTS = [..."aabAB/.-_ *?[]\\&'\"\n\t0", "é", "É", "ß", "漢", "😀"];
const PATTERN_PARTS = [
  ..."aabB.**?_",
  "é",
  "漢",
  "\\*",
  "\\/",
  "\\\\",
  "[ab]",
  "[!a]",
  "[^a-b]",
  "[]a]",
  "[é漢]",
  "[[:upper:]]",
  "[[:space:]]",
  "[[:alpha:]]",
  "${P}",
];
const REPLACEMENT_PARTS = [..."xy&/*", "é", "\\\\", "\\/", "${P}"];

test.for([1, 2, 3])("operators agree with bash, seed %i", (seed) => {
  const { below, pick, list, text } = random(seed);
  const pattern = () => text(PATTERN_PARTS, 3);
  const number = (limit) => below(2 * limit + 1) - limit;
  const forms = [
    (name) => `#${name}`,
    (name) => name + pick(["^", "^^", ",", ",,"]),
    (name) => `${name}: ${number(9)}`,
    (name) => `${name}: ${number(9)}:${below(9)}`,
    (name) => `${name}:0:${-below(2)}`,
    (name) => name + pick(["#", "##", "%", "%%"]) + pattern(),
    (name) => name + pick(["#", "##", "%", "%%"]) + pattern(),
    (name) => name + pick(["/", "//", "/#", "/%"]) + pattern(),
    (name) => `${name}${pick(["/", "//", "/#", "/%"])}${pattern()}/${text(REPLACEMENT_PARTS, 3)}`,
    (name) =>
      `${pick([name, "EMPTY", "UNSET"])}${pick([":-", "-", ":+", "+"])}${text(["w", " ", "${P}"], 3)}`,
  ];
  const values = list(60, () => pick(VALUE_PARTS) + text(VALUE_PARTS, 7));
  const env = {
    ...Object.fromEntries(values.map((value, i) => [`V${i}`, value])),
    P: pick(["a", "*", "[", "\\"]),
    EMPTY: "",
    LC_ALL: "C.UTF-8",
  };
  const placeholders = list(2000, () => `\${${pick(forms)(`V${below(values.length)}`)}}`);

  // Two intended differences: for us a nested value is always literal, and so is `&`.
  const inBash = (placeholder) =>
    `r=${placeholder.replaceAll("${P}", '"${P}"')}; printf '%s\\1' "$r"`;
  const box = sandbox({
    script: `shopt -u patsub_replacement 2>/dev/null\n${placeholders.map(inBash).join("\n")}`,
  });
  const label = (stdout) =>
    stdout
      .split("\x01")
      .map((result, i) => [placeholders[i], env[/V\d+/.exec(placeholders[i])], result]);
  const ours = label(succeeded(box.run(["-"], env, placeholders.join("\x01") + "\x01")));
  const theirs = label(succeeded(box.exec(["bash", "script"], env)));
  expect(theirs).toHaveLength(placeholders.length + 1);
  expect(ours.filter((row, i) => row[2] !== theirs[i][2])).toEqual(
    theirs.filter((row, i) => row[2] !== ours[i][2]),
  );
});
