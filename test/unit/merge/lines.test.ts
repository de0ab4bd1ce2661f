import { expect, test } from "vitest";
import { attempt, changing, expectSoundMerges, merged, refusal } from "../../support/merge.js";
import { random } from "../../support/random.js";
import { readWithConfigParser, readWithJava } from "../../support/readers.js";

/** Old lines, and an update that sets some of their keys and adds others. */
function settings(dice, { keys, separators, values, notes }, indentation) {
  const line = (index, more = []) =>
    dice.pick(keys) + index + dice.pick(separators) + dice.pick([...values, ...more]);
  const note = () => dice.text(notes, 2);
  const updates = [];
  const lines = dice.list(dice.below(5), (index) => {
    const isSet = dice.below(2);
    if (isSet) updates.push(line(index));
    const text = line(index, ["é"]);
    return `${note()}${indentation()}${isSet ? changing(text) : text}\n`;
  });
  const added = dice.list(dice.below(3), (index) => line(`new${index}`));
  const room = added.length > 0 ? changing() : "";
  return {
    old: lines.join("") + room + dice.list(dice.below(3), () => dice.pick(notes) + room).join(""),
    update: [...added, ...updates]
      .map((text) => `${dice.pick(["", "# why\n", "\n"])}${text}\n`)
      .join(""),
  };
}

test("Java reads the old properties with the new keys set, however the file was saved", async () => {
  const dice = random(1);
  const grammar = {
    keys: ["a\\ b\\:", "\\u0061\\ b\\:", "a\\u0020\\\n   b\\u003a"],
    separators: ["=", " = ", ":", " ", "\f", "\t: "],
    values: ["", "1", "a = b # c", "C:\\\\", "one, \\\n   x0=two", "a\\\n#b", '"open', "[s]"],
    notes: ["\n", "  \n", "# x0=é\n", "! ends in \\\n", " #\\\n"],
  };
  const cases = dice.list(700, () =>
    settings(dice, grammar, () => dice.pick(["", "", "  ", "\t"])),
  );
  await expectSoundMerges("a.properties", cases, (texts) =>
    readWithJava(texts.map((text) => [Buffer.from(text), "UTF-8"])),
  );
});

test("configparser reads the old sections with the new keys set, however the file was saved", async () => {
  const dice = random(2);
  const grammar = {
    keys: ["k"],
    separators: ["=", " = ", ": "],
    values: ["", "1", "a = b ; c", "[s]", "'open", "http://h:1/"],
    notes: ["\n", "# k0=é\n", ";[s1]\n"],
  };
  const cases = dice.list(700, () => {
    const indentation = dice.pick(["", "", "  "]);
    const sections = dice.list(dice.below(4), (index) => {
      const { old, update } = settings(dice, grammar, () => indentation);
      return { old: `[s${index}]\n${old}`, update: `[s${index}]\n${update}` };
    });
    const added = dice.list(
      dice.below(2),
      () => `[new]\n${settings(dice, grammar, () => "").update}`,
    );
    return {
      old: sections.map(({ old }) => old).join("") + (added.length > 0 ? changing() : ""),
      update: [...added, ...sections.map(({ update }) => update).reverse()].join(""),
    };
  });
  await expectSoundMerges("a.ini", cases, readWithConfigParser);
});

test.for([
  [
    "the rendering's line takes the old one's place",
    "a.conf",
    "#a=0\n  a = 1 # c\nab=2\n",
    "a=9",
    "#a=0\n  a=9\nab=2\n",
  ],
  [
    "export is no part of a key",
    "a.env",
    "export A=1\nB=2\n",
    "export B=3\nexport A=4\n",
    "export A=4\nexport B=3\n",
  ],
  ["a key may be called export", "a.conf", "export = 1\n", "export = 2\n", "export = 2\n"],
  [
    "several lines for a key replace the old in turn",
    "redis.conf",
    "save 1\nx 1\nsave 2\ny 1\n",
    "save 3\nsave 4\nsave 5\n",
    "save 3\nx 1\nsave 4\nsave 5\ny 1\n",
  ],
  [
    "new keys go before the next section's comments",
    "a.ini",
    "[a]\nk=1\n\n; b\n[b]\n",
    "[a]\nn=2\n[b]\nn=3\n",
    "[a]\nk=1\nn=2\n\n; b\n[b]\nn=3\n",
  ],
  ["keys with no section go before the first", "a.ini", "[a]\nk=1\n", "n=2\n", "n=2\n[a]\nk=1\n"],
  [
    "a section in two parts is one",
    "a.ini",
    "[a]\nk=1\n[b]\n[a] ; again\n",
    "[a]\nk=2\nn=3\n",
    "[a]\nk=2\n[b]\n[a] ; again\nn=3\n",
  ],
  ["a last backslash swallows no new key", "a.properties", "a=1\\", "b=2\n", "a=1\\\n\nb=2\n"],
  ["a last backslash goes with its line", "a.properties", "a=1\\\n", "a=2\nb=2\n", "a=2\nb=2\n"],
  ["an empty continuation ends the file whole", "a.conf", "a=1", "a=2\\\n\n", "a=2\\\n\n"],
  ["a CR alone ends a line", "a.conf", "a=1\rb=2\r", "b=3\nc=4\n", "a=1\rb=3\rc=4\r"],
  [
    "an env value in quotes spans lines",
    ".env",
    'A="x\nB=\\"1"\nC=1\n',
    "A=2\nB=3\n",
    "A=2\nC=1\nB=3\n",
  ],
  [
    "ssh keys ignore case, and stay out of a Match block",
    "etc/sshd_config",
    "port 22\nMatch User a\n\tX11 no\n",
    "Port 23\nX11 yes\n",
    "Port 23\nX11 yes\nMatch User a\n\tX11 no\n",
  ],
  ["a missing output is the rendering", "a.conf", undefined, "# c\na=1\n", "# c\na=1\n"],
  [
    "the rendering's own BOM and line ends are left behind",
    "a.conf",
    "a=1\n",
    "\ufeffa=2\r\nb=3\r\n",
    "a=2\nb=3\n",
  ],
])("%s", async ([, name, old, update, wanted]) => {
  expect(await merged(name, old, update)).toBe(wanted);
});

test("missing leaves a key that has more lines than the rendering", async () => {
  expect(await merged("a.conf", "k 1\nk 2\n", "k 3\nn 4\n", "merge-missing")).toBe(
    "k 1\nk 2\nn 4\n",
  );
});

test("UTF-8 text in a file of another code page gets a warning", async () => {
  const { bytes, messages } = await attempt("a.conf", Buffer.from("# \xe9\n", "latin1"), "k=é\n");
  expect(bytes.toString("latin1")).toBe("# \xe9\nk=\xc3\xa9\n");
  expect(messages).toEqual([expect.stringContaining("is not converted")]);
});

test.for([
  [
    "a.conf",
    "s3cret 1\ns3cret 2\n",
    "s3cret 3\n",
    "a.conf:2:1: this key has 2 lines and the rendering has 1",
  ],
  [
    "a.ini",
    "[a]\nk = one\n  s3cret = 1\n",
    "[a]\nk = 2\n",
    "a.ini:3:3: this line is indented further",
  ],
  [
    "a.ini",
    "[a]\n",
    "[a]\nk one\n  s3cret\n",
    "a.ini (as rendered):3:3: this line is indented further",
  ],
  [
    "a.conf",
    "[g]\nserver role = s3cret\nx 1\ny 2\n",
    "[g]\nserver string = 2\n",
    "a.conf:2:1: this line may be another setting",
  ],
  [
    "a.env",
    'A=1\nB="s3cret\nC=1\n',
    "C=2\n",
    "a.env:2:1: the quotes on this line are never closed",
  ],
  [
    "a.conf",
    "a=1\nb=2\n",
    "a=s3cret\\\n",
    "a.conf (as rendered):1:1: the text ends after this line's backslash",
  ],
  ["a.conf", "a=1\n", "=s3cret\n", "a.conf (as rendered):1:1: this line has no key"],
  ["a.conf", Buffer.from("a=1\n", "utf16le"), "a=2\n", "UTF-16 with no byte order mark"],
  [
    "a.conf",
    Buffer.from("\ufeffa=1\n", "utf16le"),
    Buffer.from("a=\xe9\n", "latin1"),
    "cannot be merged into UTF-16",
  ],
  ["a.XML", undefined, "<a/>", "@merge cannot edit XML"],
  ["a.toml", "a = 1\n", "a = 2\n", "@merge cannot edit TOML"],
])("%s: %j with %j is refused", async ([name, old, update, message]) => {
  const messages = await refusal(name, old, update);
  expect(messages).toContain(message);
  expect(messages).not.toContain("s3cret");
});

test("an output may not grow past the limit that the next run would refuse", async () => {
  const old = `#${"x".repeat(16 * 1024 * 1024 - 2)}\n`;
  expect(await refusal("a.conf", old, "a=1\n")).toContain("limit of 16 MiB");
});
