import { expect, test } from "vitest";
import { parseEnvFile } from "../../../src/library/index.js";

const environment = { HOME: "/home/app" };

test.for([
  ["# note\n\nexport A=1\nB : two words # note\nexport=3", { A: "1", B: "two words", export: "3" }],
  ["A=x#c\nB= # c\nC=\nD=a\\tb", { A: "x#c", B: "# c", C: "", D: "a\\tb" }],
  ["A='$x \\' \\\\ \\n\nmore'", { A: "$x ' \\\\ \\n\nmore" }],
  ['A="\\t\\"\\\\\\$HOME \\0101 \\q\nmore" B=2', { A: '\t"\\$HOME A \\q\nmore', B: "2" }],
  ['A="1"# note', { A: "1" }],
  ["A=$HOME/${U:-d}$$ $ ${A:+x}\nB=${A}", { A: "/home/app/d$ $ ", B: "/home/app/d$ $ " }],
  ["HOME=/other\nA=$HOME", { HOME: "/other", A: "/home/app" }],
  ["UNSET\nHOME", { HOME: "/home/app" }],
  ["a.b-c[0]=1\nclé=2\nA=1\nA=2", { "a.b-c[0]": "1", clé: "2", A: "2" }],
  [
    "A=${U:-a | json}\n__proto__=x",
    Object.fromEntries([
      ["A", "a | json"],
      ["__proto__", "x"],
    ]),
  ],
])("compose reads %j", async ([content, variables]) => {
  expect(await parseEnvFile(content, environment)).toEqual(variables);
});

test.for([
  ["my s3cret=1", "1:3"],
  ["=s3cret", "1:1"],
  ['A=1\nB="s3cret', "2:3"],
  ['A="x"s3cret', "1:6"],
  ["A=pa$s3cret", "1:5"],
  ['A="\\n\\n\n$s3cret"', "2:1"],
  ["A=${HOME#s3cret}", "1:3"],
  ["A=${HOME|upper}", "1:3"],
  ["A=${s3cret", "1:3"],
  ['A="s3cret\\0000"', "1:4"],
  [Buffer.from("# caf\xe9\nA=s3cret\xe9", "latin1"), "2:9"],
])("compose refuses %j at %s, and shows no value", async ([content, place]) => {
  const { message, diagnostics } = await parseEnvFile(content, environment).catch((error) => error);
  expect(diagnostics.map(({ line, column }) => `${line}:${column}`)).toEqual([place]);
  expect(message).not.toContain("s3cret");
});

test("raw takes values verbatim", async () => {
  const variables = await parseEnvFile('  A="x" # c \n#B=1\nC=$HOME=\nHOME\nUNSET', environment, {
    format: "raw",
  });
  expect(variables).toEqual({ A: '"x" # c ', C: "$HOME=", HOME: "/home/app" });
  await expect(parseEnvFile("A B=1\n=2", {}, { format: "raw" })).rejects.toThrow(
    /:1:1: .*\n.*:2:1: /,
  );
});

test("dotenv does not interpolate", async () => {
  expect(await parseEnvFile("A=`x y`\nB=$A", {}, { format: "dotenv" })).toEqual({
    A: "x y",
    B: "$A",
  });
});
