/** The command of version 0.2 and ours must agree in output, messages and status, but for the changes named here. */
import { beforeAll, expect, test } from "vitest";
import { ENV, ENV_PARTS, SEEDS, SYNTAXES, words } from "../support/fuzz.js";
import { random } from "../support/random.js";
import { buildReleased } from "../support/released.js";
import { COMMANDS, sandbox } from "../support/run.js";
import { randomTemplate } from "../support/template-parts.js";

const RELEASED = "19b6117ec140d9e245298fde30fe2665c8b10a9b";

/** Closing hints, warnings that were added or widened, and the note of a wait that is ready at once. */
const CHANGED_LINES = [
  /^tmplexec: (the templates lack |if .* the app's own, write |waiting for file:...$)/,
  /warning: .*(other-syntax|is given more than once|--only selects no placeholder)/,
  /warning: .*(stays as it is|is part of the word here|builds on|has quotes or white space)/,
];
/** Lists that have grown. */
const REWORDED = [[/(@remove|php), |, sys.command/, ""]];

let previous;
beforeAll(async () => {
  previous = [process.execPath, "--", await buildReleased(RELEASED, "src/bin/node.ts")];
});

function messages(stderr) {
  return stderr
    .split("\n")
    .filter((line) => !CHANGED_LINES.some((added) => added.test(line)))
    .map((line) => REWORDED.reduce((text, [wording, same]) => text.replace(wording, same), line));
}

/** Runs both in directories of their own, and gives what they agree on. */
function compare(files, args) {
  const [before, now] = [previous, COMMANDS.native].map((command) => {
    const box = sandbox(files, command);
    const { status, bytes, stderr } = box.run(args, ENV);
    const tree = box.exec(["find", ".", "-type", "f", "-printf", "%p %m %s\n"]).stdout.split("\n");
    const stdout = bytes.toString("latin1");
    return { status, stdout, messages: messages(stderr), tree: tree.sort() };
  });
  expect(now, JSON.stringify(args)).toEqual(before);
  return before;
}

test.for(SEEDS)("templates, seed %i", (seed) => {
  const generator = random(seed);
  let rendered = 0;
  for (const syntax of SYNTAXES) {
    const options = syntax === "" ? [] : words(syntax);
    const files = { part: "${N|raw}" };
    // Few enough that no error is cut off by the limit.
    let valid = generator.list(25, (i) => `${i}.${generator.pick(["json", "yaml", "xml"])}.tmpl`);
    for (const name of valid) files[name] = Buffer.from(randomTemplate(generator), "latin1");
    for (let status = 1; status !== 0 && valid.length > 0;) {
      const result = compare(files, [...options, "-o", "-", ...valid]);
      const isWrong = (name) =>
        result.messages.some((line) => line.startsWith(`${name}:`) && line.includes(" error: "));
      status = result.status;
      expect(status === 0 || valid.some(isWrong)).toBe(true);
      valid = valid.filter((name) => !isWrong(name));
    }
    rendered += valid.length;
  }
  expect(rendered).toBeGreaterThan(50);
});

test.for(SEEDS)("env files, seed %i", (seed) => {
  const { list, text } = random(seed);
  for (const format of ["compose", "raw", "dotenv"]) {
    const files = Object.fromEntries(
      list(40, (i) => [`${i}.env`, Buffer.from(`K${i}=${text(ENV_PARTS, 8)}`, "latin1")]),
    );
    const run = (names) =>
      compare(files, [
        "--env-format",
        format,
        ...names.flatMap((name) => ["-e", name]),
        "--",
        "env",
      ]);
    const errors = run(Object.keys(files)).messages.filter((line) => line.includes(" error: "));
    const valid = Object.keys(files).filter(
      (name) => !errors.some((line) => line.startsWith(name)),
    );
    expect(valid.length).toBeGreaterThan(5);
    run(valid);
  }
});

/** Right and wrong uses of the options that shape a run. */
const OPTIONS = [
  ...["in", "in:out", "in/a.tmpl:-", "in:${U:-d}", "-o o", "-o ${N}", "--mode 640", "--copy"],
  ...[
    "-e e",
    "--optional-env-file none",
    "--override",
    "--set A=1",
    "--vars v.json",
    "--umask 077",
  ],
  ...["--export X=${A}${N}", "--export K", "--secrets-dir secrets", "--export S", "--expand-args"],
  ...["--user 1500:1500", "--user-if-root 1500", "--chown 1500=data", "--wait file:///"],
  ...["--check", "--list-vars", "-q", "--wait-timeout 0"],
  ...["bad", "none", "-e none", "--user nobody-here", "--wait file:///none --wait-timeout 0"],
  ...["--wait h:x", "--backup .b", "--mode 9", "--export Y=${U}", "-o ${E}"],
]
  .map(words)
  .concat(
    ["--setup", "--run", "--main"].flatMap((option) =>
      ["echo ${N} a", "echo ${N} b", "false", "absent", "echo ${U}", "a | b"].map((command) => [
        option,
        command,
      ]),
    ),
  );
const COMMANDS_GIVEN = [[], [], ["env"], ["echo", "${N}"], ["-x"], ["absent"], ["id", "-u"]];
const FILES = {
  "in/a.tmpl": "${A} ${K:-} ${S:-}\n",
  "in/plain": "",
  "bad/b.tmpl": "${U}",
  e: "A=file\nZ=1",
  "v.json": '{"K": 1}',
  "secrets/S": "s",
};

test.for(SEEDS)("runs, seed %i", (seed) => {
  const { below, pick, list } = random(seed);
  const statuses = new Set();
  for (let round = 0; round < 100; round++) {
    const options = list(1 + below(4), () => pick(OPTIONS)).flat();
    // A list of variables is made outside the image, so ours does not need the image's users.
    if (options.includes("--list-vars") && options.includes("nobody-here")) continue;
    statuses.add(compare(FILES, [...options, "--", ...pick(COMMANDS_GIVEN)]).status);
  }
  expect([...statuses]).toEqual(expect.arrayContaining([0, 1, 2, 127]));
});
