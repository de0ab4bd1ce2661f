import { describe, expect, test } from "vitest";
import { refused, rootTest, sandbox, succeeded } from "../support/run.js";

const FILES = {
  pw: "p@ss\n",
  "s/DB_PW": "secret\n",
  "s/DB_USER": "app\n",
  "s/OTHER": "other\n",
  "s/db-key": "key\n",
  "v.json": '{"DB": {"PORT": 5432}}',
  "app.env": "DB_PW=file",
};
const exports = (...texts) => texts.flatMap((text) => ["--export", text]);
const run = (args, env = {}, template = "") =>
  sandbox(FILES).run([...args, "-", "--", "env"], env, template);

/** The variables that `env` printed, but for those that every test has. */
function listed(result) {
  const lines = succeeded(result).trimEnd().split("\n");
  return lines.filter((line) => !/^(PATH=\/usr|ASAN_OPTIONS=|HOME=)/.test(line)).sort();
}

describe("an exact name", () => {
  test.for([
    ["a secret", ["--secrets-dir", "s"], "DB_PW", "secret"],
    ["a secret whose name needs quotes", ["--secrets-dir", "s"], "db-key", "key"],
    ["a --vars key", ["--vars", "v.json"], "DB_PORT", "5432"],
    ["a secret, over an env file", ["--secrets-dir", "s", "-e", "app.env"], "DB_PW", "secret"],
  ])("gives the command %s", ([, args, name, value]) => {
    expect(listed(run([...args, ...exports(name)]))).toEqual([`${name}=${value}`]);
  });

  test("is found through its _FILE, which the command does not get", () => {
    const result = run(
      ["--secret-files", ...exports("PW")],
      { PW: "", PW_FILE: "pw" },
      "T=${PW}\n",
    );
    expect(listed(result)).toEqual(["PW=p@ss", "T=p@ss"]);
  });

  test("that is unset is one error, with a suggestion", () => {
    const stderr = refused(run(["--secrets-dir", "s", ...exports("DB_PX")], {}, "${DB_PX}"));
    expect(stderr).toMatch(
      /^.*--export DB_PX.*undefined variable DB_PX \(did you mean DB_PW\?\)\n$/,
    );
  });

  test("is listed by --list-vars", () => {
    const stdout = succeeded(sandbox().run(["--list-vars", ...exports("PW", "A=${B}"), "-"]));
    expect(stdout).toMatch(/^B +required +unset.*\nPW +required +unset.*\n$/);
  });
});

describe("a pattern", () => {
  test("gives the command each name that matches", () => {
    const result = run(["--secrets-dir", "s", "--vars", "v.json", ...exports("DB_*", "NONE_*")]);
    expect(listed(result)).toEqual(["DB_PORT=5432", "DB_PW=secret", "DB_USER=app"]);
  });

  test("does not read a _FILE, even one that an earlier export used", () => {
    const result = run(["--secret-files", ...exports("A=${TLS_CERT}", "TLS_*")], {
      TLS_CERT_FILE: "pw",
    });
    expect(listed(result)).toEqual(["A=p@ss", "TLS_CERT_FILE=pw"]);
  });

  test("leaves templates the file of an empty variable", () => {
    const args = ["--secret-files", "--set", "PW=", ...exports("P?")];
    expect(listed(run(args, { PW_FILE: "pw" }, "T=${PW}\n"))).toContain("T=p@ss");
  });

  test("does not bring back a _FILE that an exact name took away", () => {
    const args = ["--secret-files", "--set", "PW_FILE=pw", ...exports("PW", "PW*")];
    expect(listed(run(args))).toEqual(["PW=p@ss"]);
  });

  test("that ends in _FILE reads each match into the name without that ending", () => {
    const env = { GF_PW__FILE: "pw", GF_NONE__FILE: "", GF_CERT_FILE: "c.pem" };
    expect(listed(run(["--secret-files", ...exports("GF_*__FILE")], env, "T=${GF_PW}\n"))).toEqual([
      "GF_CERT_FILE=c.pem",
      "GF_PW=p@ss",
      "T=p@ss",
    ]);
  });

  test("that ends in _FILE warns without --secret-files", () => {
    const { stdout, stderr } = run(exports("*_FILE"), { PW_FILE: "pw" });
    expect(stdout).toContain("PW_FILE=pw\n");
    expect(stderr).toMatch(/warning: the command gets PW_FILE as it is; add --secret-files/);
  });

  test("that ends in _FILE reports every match that fails, and shows no value", () => {
    const env = { A_FILE: "s3cret", B_FILE: "pw", B: "s3cret" };
    const stderr = refused(run(["--secret-files", ...exports("*_FILE")], env));
    expect(stderr).toContain("cannot read A from the file that A_FILE names");
    expect(stderr).toContain("both B and B_FILE");
    expect(stderr).not.toContain("s3cret");
  });

  test.for([
    ['{"A=B": 1}', "cannot be a variable's name"],
    ['{"A": "x\\u0000B=1"}', "A holds a NUL byte"],
  ])("cannot smuggle a variable out of %s", ([json, message]) => {
    const result = sandbox({ f: json }).run(["--vars", "f", ...exports("A*"), "--", "env"]);
    expect(refused(result)).toContain(message);
  });
});

describe("NAME=TEMPLATE", () => {
  test("defines a variable for later exports, templates and the command", () => {
    const args = ["--secrets-dir", "s", ...exports("A=${DB_USER|upper}=", "B=<${A}>")];
    expect(listed(run(args, {}, "T=${B}\n"))).toEqual(["A=APP=", "B=<APP=>", "T=<APP=>"]);
  });

  test("sees the old value, and wins over --set", () => {
    const args = [...exports("A=${A:-80}", "B=x:${B}", "C=${C}2"), "--set", "C=1"];
    expect(listed(run(args, { B: "y" }))).toEqual(["A=80", "B=x:y", "C=12"]);
  });

  test("does not expand a value again", () => {
    expect(listed(run(exports("A=${V}", "V=${A}"), { V: "${U}" }))).toEqual(["A=${U}", "V=${U}"]);
  });

  test("leaves the name as it was at @skip", () => {
    expect(listed(run(exports("A=x${@skip}", "B=${@skip}"), { A: "old" }))).toEqual(["A=old"]);
  });

  test("takes away the _FILE that its old value came from", () => {
    const result = run(["--secret-files", ...exports("PW=${PW|url}")], { PW_FILE: "pw" });
    expect(listed(result)).toEqual(["PW=p%40ss"]);
  });

  test("that fails is its own error alone", () => {
    const stderr = refused(run(exports("A=${U}", "B=${A}"), {}, "${A}${B}"));
    expect(stderr).toMatch(/^.*--export A.*undefined variable U\n$/);
  });

  test.for(["=s3cret", "A*=s3cret"])("needs a name, unlike %s", (text) => {
    expect(refused(run(exports(text)), 2)).not.toContain("s3cret");
  });
});

describe("a secret over an env file", () => {
  const args = ["--secrets-dir", "s", "-e", "app.env"];

  test("gets a warning that names --export", () => {
    expect(run(args, {}, "${DB_PW}").stderr).toBe(
      "tmplexec: warning: templates get DB_PW from --secrets-dir s, but the command gets it from app.env; add --export DB_PW to give both the same\n",
    );
  });

  test.for(["DB_PW", "DB_*"])("gets none with --export %s", (text) => {
    expect(listed(run([...args, ...exports(text)], {}, "T=${DB_PW}\n"))).toContain("DB_PW=secret");
  });

  test("gets none if no template uses it", () => {
    expect(listed(run(args))).toEqual(["DB_PW=file"]);
  });

  test("gets none if there is no command", () => {
    expect(succeeded(sandbox(FILES).run([...args, "-"], {}, "${DB_PW}"))).toBe("secret");
  });
});

describe("--setup", () => {
  /** app.env and app.json belong to the app, and own.env to root. */
  const runSetup = (args, command = "env", env = {}) => {
    const box = sandbox({
      "app.env": "X=s3cret\nPW_FILE=pw",
      "app.json": '{"J": "s3cret"}',
      "own.env": "VIA=${X:-}\nOWN=own",
      pw: "s3cret",
    });
    succeeded(box.sh("chown 1500 app.env app.json"));
    const sources = "--user 1500:1500 --secret-files --vars app.json -e app.env -e own.env";
    return box.run([...sources.split(" "), ...args, "--setup", command, "--", "true"], env);
  };

  rootTest("gets our environment, --set and --export, and not the env files'", () => {
    const args = ["--override", "--set", "S=set", ...exports("D=${OWN}")];
    expect(listed(runSetup(args, "env", { X: "given" }))).toEqual(["D=own", "S=set", "X=given"]);
  });

  rootTest("can use an env file that only root can write", () => {
    expect(succeeded(runSetup([], "echo ${OWN}"))).toBe("own\n");
  });

  rootTest.for([
    ["a placeholder", [], "echo ${X}", "X"],
    ["a --vars key", [], "echo ${J}", "J"],
    ["another env file", [], "echo ${VIA}", "VIA"],
    ["a _FILE path", [], "echo ${PW}", "PW"],
    ["a condition", [], "${@if defined X}echo ran${@end}", "X"],
    ["a loop", [], "echo ${@for K, V in PW_*}${K}${@end}", "PW_FILE"],
    ["a derived export", exports("A=${X}"), "env", "A"],
    ["a chain of exports", exports("A=${VIA}", "B=${A}", "A=1"), "env", "B"],
    ["a pattern", exports("X*"), "env", "X"],
    ["a _FILE pattern", exports("*_FILE"), "env", "PW"],
  ])("gets nothing of the app's through %s", ([, args, command, name]) => {
    const stderr = refused(runSetup(args, command));
    expect(stderr).toMatch(new RegExp(`^.*would get ${name} from app\\..*--export ${name}\n$`));
    expect(stderr).not.toContain("s3cret");
  });

  rootTest("gets what an exact --export vouches for", () => {
    const result = runSetup(exports("A=${VIA}", "A", "X"), "env B=${X}");
    expect(listed(result)).toEqual(["A=s3cret", "B=s3cret", "X=s3cret"]);
  });
});
