import { describe, expect, test } from "vitest";
import { usageOf } from "../../src/cli/options/option.js";
import { allOptions } from "../../src/cli/options/table.js";
import { ROOT, sandbox, succeeded } from "../support/run.js";

describe("the man page", () => {
  const show = () =>
    succeeded(
      sandbox().exec(["man", "--warnings", "-l", `${ROOT}/dist/tmplexec.1`], { MANWIDTH: "200" }),
    ).replace(/\s+/g, " ");

  test("has every option with its help, and man warns of nothing", () => {
    const page = show();
    for (const option of allOptions()) expect(page).toContain(`${usageOf(option)} ${option.help}`);
  });

  test("has the usual sections, in order", () => {
    expect(show()).toMatch(
      /NAME tmplexec - .* SYNOPSIS tmplexec .* DESCRIPTION .* OPTIONS .* EXIT STATUS 1 .* EXAMPLES tmplexec /,
    );
  });

  test("names an option's variable only if it has one", () => {
    expect(show()).toContain("TMPLEXEC_ENV_FILE]");
    expect(show()).not.toContain("TMPLEXEC_SETUP");
  });
});

const BASH = `source ${ROOT}/dist/tmplexec.bash`;
const SHELLS = {
  bash: ["bash --norc -i", BASH],
  "bash with bash-completion": [
    "bash --norc -i",
    `source /usr/share/bash-completion/bash_completion; ${BASH}`,
  ],
  zsh: [
    "zsh -f -i",
    `cp ${ROOT}/dist/tmplexec.zsh _tmplexec; fpath+=($PWD); autoload compinit; compinit -u -D`,
  ],
};

/** Types each line after `tmplexec` at a terminal, and gives the arguments that it became. */
function type(shell, lines) {
  const [command, setup] = SHELLS[shell];
  const box = sandbox({
    setup: `${setup}\ntmplexec() { local IFS=,; echo "\${*%/}" >>typed; }`,
    "app one.env": "",
    "conf/a": "",
    "conf.txt": "",
  });
  const keys = ["source ./setup", ...lines.map((line) => `tmplexec ${line}`), "exit\n"].join("\n");
  const env = { TERM: "xterm", HOME: box.dir };
  succeeded(box.exec(["script", "-qec", command, "/dev/null"], env, keys));
  return box.read("typed").trimEnd().split("\n");
}

describe.for(Object.keys(SHELLS))("%s completes", (shell) => {
  test.for([
    ["a choice", "--undefined ke\t", "--undefined,keep"],
    ["a choice after =", "--undefined=ke\t", "--undefined=keep"],
    ["a file, quoted", "-e app\t", "-e,app one.env"],
    ["only a directory for a DIR", "--out con\t", "--out,conf"],
    ["a user", "--user roo\t", "--user,root"],
    ["a source after a flag", "--copy conf.\t", "--copy,conf.txt"],
    ["a program after --", "conf -- sha256s\t", "conf,--,sha256sum"],
    ["none of our options after --", "-- true --auto-esc\t", "--,true,--auto-esc"],
  ])("%s", ([, keys, wanted]) => {
    expect(type(shell, [keys])).toEqual([wanted]);
  });

  test("each option that its first letters tell apart", () => {
    const names = allOptions().map(({ name }) => `--${name}`);
    const unique = names.filter(
      (name) => names.filter((other) => other.startsWith(name.slice(0, -1))).length === 1,
    );
    const typed = type(
      shell,
      unique.map((name) => `${name.slice(0, -1)}\t`),
    );
    expect(typed.map((word) => word.replace(/=$/, ""))).toEqual(unique);
  });
});
