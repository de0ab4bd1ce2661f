import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseSettings as settingsFrom } from "../../../src/cli/arguments.js";
import { readCommandLine } from "../../../src/cli/command-line.js";
import { fullHelp, shortHelp } from "../../../src/cli/help.js";
import { parseDuration } from "../../../src/cli/options/values.js";
import { allOptions } from "../../../src/cli/options/table.js";
import { Written } from "../../../src/template/render/written.js";

/** The settings, with the text of each value in place of its `Written`. */
const parseSettings = (args, environment) =>
  JSON.parse(
    JSON.stringify(settingsFrom(readCommandLine(args, environment)), (_, value) =>
      value instanceof Written ? value.text : value,
    ),
  );

test("reads every spelling of an option", () => {
  const settings = parseSettings(
    ["a", "-vqofirst", "--suffix=.t", "-e", "x", "-:b", "--copy=no", "--", "c", "--"],
    [],
  );
  expect(settings).toMatchObject({
    verbose: true,
    quiet: true,
    command: ["c", "--"],
    sources: ["a", "-:b"],
    out: "first",
    tree: { suffix: ".t", copy: false },
    variables: { envFiles: [{ path: "x", isOptional: false }] },
  });
});

test("reads variables, and lets the command line win", () => {
  const environment = [
    "TMPLEXEC_SOURCE=a, {b,c}/*\nd",
    "TMPLEXEC_OUT=o",
    "TMPLEXEC_SET=A=1,2\nB=3",
    "TMPLEXEC_EXCLUDE=x,y",
    "TMPLEXEC_COPY=Yes",
    "TMPLEXEC_MODE=",
    "TMPLEXEC_VERSION=1.2.3",
  ];
  expect(parseSettings(["--exclude", "z"], environment)).toMatchObject({
    version: false,
    sources: ["a", "{b,c}/*", "d"],
    out: "o",
    tree: { excludes: ["z"], copy: true, mode: -1 },
    variables: {
      assignments: [
        { name: "A", value: "1,2" },
        { name: "B", value: "3" },
      ],
    },
  });
  expect(parseSettings(["s", "--copy=false"], environment)).toMatchObject({
    sources: ["s"],
    tree: { copy: false },
  });
});

test.for([
  [["--env-fil", "x"], "did you mean --env-file?"],
  [["conf", "nginx", "-g"], "put -- before the command"],
  [["a", "--out"], "--out needs a value"],
  [["a", "--out="], "--out cannot be empty"],
  [["a", "--mode", "999"], "--mode takes octal"],
  [["a", "--set", "s3cret"], /^--set takes NAME=VALUE$/],
  [["a", "--undefined", "x"], "error, empty, keep"],
  [["a", "--only", "A B"], "APP_*,PORT"],
  [["a", "--only", "${A:-x}"], "APP_*,PORT"],
  [["--output", "x"], "did you mean --out?"],
  [["--env", "x"], "did you mean --env-file or --set?"],
  [["--left"], "did you mean --left-delim?"],
  [["-env-file", "x"], "unknown option -env-file (did you mean --env-file?)"],
  [["-out=x"], "did you mean --out?"],
  [["-timeout", "3s"], "did you mean --wait-timeout?"],
  [["conf", "app", "--debug"], "put -- before the command"],
  [["a", "--backup", ".b"], "needs --rewrite"],
  [["a", "--reload", "HUP"], "needs --watch"],
  [["a", "--umask", "1000"], "such as 027"],
  [["a", "--json"], "needs --check"],
  [["a", "--wait-timeout", "1x"], "such as 30"],
])("refuses %j", ([args, message]) => {
  expect(() => parseSettings(args, [])).toThrow(message);
});

test.for([
  [["--suffix", ".a", "--suffix=.b"], [], "--suffix is given more than once"],
  [["-o", "a", "--out", "b"], [], "--out is given more than once"],
  [[], ["TMPLEXEC_SUFIX=.x"], "did you mean TMPLEXEC_SUFFIX?"],
  [[], ["TMPLEXEC_SOURCES=x"], "did you mean TMPLEXEC_SOURCE?"],
  [[], ["TMPLEXEC_suffix=x"], "did you mean TMPLEXEC_SUFFIX?"],
  [[], ["TMPLEXEC_OUTPUT_DIR=x"], "did you mean TMPLEXEC_OUT?"],
  [[], ["TMPLEXEC_TEMPLATES=x"], "is no option's variable;"],
  [[], ["TMPLEXEC_RUN=x"], "give --run as an option"],
])("%j with %j gets a warning", ([args, environment, message]) => {
  expect(parseSettings(args, environment).warnings).toEqual([expect.stringContaining(message)]);
});

test("a Service's variables, a download's, and an option that hides its variable are quiet", () => {
  const names = "PORT PORT_80_TCP_ADDR SERVICE_HOST DEMO_SERVICE_PORT_HTTP VERSION SHA256 SUFFIX";
  const environment = names.split(" ").map((name) => `TMPLEXEC_${name}=x`);
  const args = ["--suffix", ".a", "--suffix", ".a", "-ooutput"];
  expect(parseSettings(args, [...environment, "TMPLEXEC_EMPTY="]).warnings).toEqual([]);
});

test.for(["$A ${B}", "${A},${B} ", "$A$B"])("--only takes envsubst's list %s", (list) => {
  const { only } = parseSettings(["--only", list], []).syntax;
  expect(only).toEqual(parseSettings(["--only", "A,B"], []).syntax.only);
});

test("the environment names no program", () => {
  const environment = ["SETUP", "RUN", "MAIN", "RELOAD"].map((name) => `TMPLEXEC_${name}=x`);
  expect(parseSettings(["a"], environment)).toMatchObject({
    setups: [],
    runs: [],
    mains: [],
    reloads: [],
  });
});

test.for([
  [["--user", "a", "--user-if-root", "b"], [], "b", true],
  [["--user-if-root", "a", "--user", "b"], [], "b", false],
  [["--user-if-root", "b"], ["TMPLEXEC_USER=a"], "b", true],
  [["--user", "b"], ["TMPLEXEC_USER_IF_ROOT=a"], "b", false],
  [[], ["TMPLEXEC_USER=b", "TMPLEXEC_USER_IF_ROOT=a"], "b", false],
])("%j with %j is one setting for the user", ([args, environment, user, isUserForRootOnly]) => {
  expect(parseSettings(args, environment)).toMatchObject({ user, isUserForRootOnly });
});

test("the short help fits one screen, and the full one its width", () => {
  expect(shortHelp().split("\n").length).toBeLessThanOrEqual(24);
  expect((shortHelp() + fullHelp()).split("\n").filter((line) => line.length > 80)).toEqual([]);
});

test("the help keeps an option apart from its description", () => {
  for (const { help } of allOptions()) expect(fullHelp()).toContain(` ${help}\n`);
});

test("reads times", () => {
  expect(["0", "1.5", "30s", "500ms", "1m30s", "1h"].map(parseDuration)).toEqual([
    0, 1500, 30000, 500, 90000, 3600000,
  ]);
});

test("the help and the manual cover every option", () => {
  const manual = readFileSync("docs/options.md", "utf8");
  for (const option of allOptions()) {
    expect(fullHelp()).toContain(`--${option.name}`);
    expect(manual).toContain(`--${option.name}`);
  }
});
