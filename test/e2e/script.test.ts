import { describe, expect, test } from "vitest";
import { isNative, refused, rootTest, sandbox, succeeded } from "../support/run.js";

/** In these tables `%{` stands for `${`, which JavaScript would take for its own. */
const spell = (text) => text.replaceAll("%{", "${");
const run = (script, args = [], env = {}, files = {}) =>
  sandbox({ s: spell(script), ...files }).run(["--script", "s", ...args], env);
const SHOW = "printf [%s]";

describe("the command line", () => {
  test.for([
    [["a", "-v"], "[a][-v]"],
    [["--", "--", "a"], "[--][a]"],
    [["a", "--", "--check"], "[a][--][--check]"],
    [["--help"], "[--help]"],
  ])("after the script, %j is the command's", ([args, shown]) => {
    expect(succeeded(run(`main ${SHOW}`, args))).toBe(shown);
  });

  test("options before it come first in a list, and win where there is one value", () => {
    const box = sandbox({ s: "suffix .b\nbare\nrender -\nrun echo script\n" });
    const args = ["--run", "echo first", "--bare=false", "-q", "--script=s"];
    expect(succeeded(box.run(args, { A: "1" }, "$A\n"))).toBe("$A\nfirst\nscript\n");
    box.write("s", "out script\nrender in\n");
    box.write("in/a.tmpl", "x");
    succeeded(box.run(["-o", "mine", "--script", "s"]));
    expect(box.list()).toEqual(["in", "in/a.tmpl", "mine", "mine/a", "s"]);
  });

  test("only a line that is taken hides a variable", () => {
    const script = "env-file e\n%{@if OWN}\nexport A=script\nrender own\n%{@end}\n";
    const env = { TMPLEXEC_EXPORT: "B=variable", TMPLEXEC_SOURCE: "other", TMPLEXEC_OUT: "-" };
    const files = { "own/a.tmpl": "own\n", "other/a.tmpl": "other\n" };
    const show = ["sh", "-c", "echo $A$B"];
    expect(succeeded(run(script, show, env, { ...files, e: "OWN=1" }))).toBe("own\nscript\n");
    expect(succeeded(run(script, show, env, { ...files, e: "" }))).toBe("other\nvariable\n");
  });

  test("TMPLEXEC_SCRIPT names no script", () => {
    const result = sandbox({ s: "run echo no" }).run(["--", "true"], { TMPLEXEC_SCRIPT: "s" });
    expect(result).toMatchObject({ status: 0, stdout: "" });
    expect(result.stderr).toContain("TMPLEXEC_SCRIPT is not read");
  });

  test.runIf(isNative && process.env.TEST_BUILD !== "arm64").for(["\\n", "\\r\\n", " \\r\\n"])(
    "the kernel runs a script whose lines end in %s",
    (end) => {
      const make = `printf '#!%s --script${end}run echo one${end}' $T >e; chmod +x e`;
      expect(succeeded(sandbox().sh(`${make}; ./e echo -n two`))).toBe("one\ntwo");
    },
  );
});

describe("a value", () => {
  test.for([
    ["--export A=b  c   # a note", "b  c"],
    ["--export=A=b#c", "b#c"],
    ['export A="b # c"', "b # c"],
    ['export "A= b "', " b "],
    ["export A='%{B} $C'", "${B} $C"],
    ['export A="%{B}\'s" # it is', "2's"],
    ["export A=it's # Bob's", "it's"],
    ["export A=%{U:-a # b}", "a # b"],
    ["export A=$%{B}", "${B}"],
    ['export A={"a": "b #c"}', '{"a": "b #c"}'],
    ["export A=C:\\dir\\n", "C:\\dir\\n"],
    ['export A="1 B=2"', "1 B=2"],
    ["export A=-Xmx1g -Db=c", "-Xmx1g -Db=c"],
    ['export A=""', ""],
    ["export A=a \\  \n   b\\\n\\\nc", "a b c"],
    ['export A="a \\\n # b"', "a # b"],
    ["export A=%{U:-a \\\n b}", "a b"],
    ["# a note \\\nexport A=1", "1"],
    ["export B=1 # a note \\\nexport A=%{B}", "1"],
    ["\t export\tA=é\t", "é"],
    ["set A='%{B}'", "${B}"],
  ])("%j is %j", ([line, value]) => {
    expect(succeeded(run(line, ["printenv", "A"], { B: "2" }))).toBe(`${value}\n`);
  });

  test("of a CMD is split as on the command line", () => {
    const line = `run ${SHOW} "a b" '%{B} #' %{B} "\\" #" # a note`;
    expect(succeeded(run(line, [], { B: "x y" }))).toBe('[a b][${B} #][x y][" #]');
  });

  test("in single quotes is a path with no placeholders", () => {
    const files = { "${A}/a b.tmpl": "x" };
    expect(succeeded(run("render '%{A}/a b.tmpl:-'", [], { A: "1" }, files))).toBe("x");
  });

  test.for([
    ["a byte order mark", (text) => `\ufeff${text}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ])("is read with %s, of which a check warns", ([, save]) => {
    const box = sandbox({ s: save("#!/x --script\r\nrun echo é \\\r\n  b\r\n") });
    expect(succeeded(box.run(["--script", "s"]))).toBe("é b\n");
    expect(box.run(["--check", "--script", "s"]).stderr).toMatch(/^s:1:1: warning: the kernel/);
  });
});

describe("a block", () => {
  test.for([
    ["%{@if A == 1}\nrun echo a\n%{@elif A == 2}\nrun echo b\n%{@else}\nrun echo c\n%{@end}", "b"],
    [
      "%{@for I in 1..2}\n %{@for X in L} # both\n  run echo %{I}%{X}\n %{@end}\n%{@end}",
      "1x 1y 2x 2y",
    ],
    ["%{@for A in L}\nrun echo %{A}\n%{@end}\nrun echo %{A}", "x y 2"],
    ["%{@set S = a}\n%{@for X in L}\n%{@set S = %{S}%{X}}\n%{@end}\nrun echo %{S}", "axy"],
    [
      "%{@for X in L}\n%{@set X = <%{X}}\nrun echo %{X}\n%{@end}\nrun echo %{X:-none}",
      "<x <y none",
    ],
    [
      "export B=1\n%{@if B}\nexport C=%{B}\n%{@end}\n%{@if D}\nexport C=no\n%{@end}\nexport D=1\nrun echo %{C}",
      "1",
    ],
    ["%{@if D}\nrun echo late\n%{@end}\nexport D=1", "late"],
    ["%{@set OLD = %{A}}\nexport A=3\nrun echo %{OLD} %{A}", "2 3"],
    ["%{@if not U}\n%{@if FILE}\nrun echo inner\n%{@end}\nenv-file e\n%{@end}", "inner"],
    ["%{@set F = e}\n%{@set G = %{FILE}}\nenv-file %{F}\nmain echo %{G}", "1"],
    ['%{@for F in "e,f"}\nenv-file %{F}\n%{@end}\nrun echo %{FILE}%{MORE}', "12"],
    ["%{@if A}\nset B=1\n%{@end}\n%{@if B}\nmain echo set\n%{@end}", "set"],
    ['%{@if not exists "m"}\nsetup touch m\nrun echo first\n%{@end}', "first"],
    ['setup touch m\n%{@if exists "m"}\nsetup echo a\n%{@end}\nsetup echo b', "a b"],
    ['setup touch m\n%{@if not exists "m"}\nrun echo %{UNSET}\n%{@end}\nrun echo b', "b"],
    [
      '%{@if exists "m"}\nrun echo a\n%{@end}\nrun touch m\n%{@if exists "m"}\nrun echo b\n%{@end}',
      "b",
    ],
    ['setup mkdir d\n%{@if exists "d"}\nrender t.tmpl:d/t\n%{@end}\nrun cat d/t', "2"],
    [
      '%{@if not exists "m"}\n%{@set NEW = 1}\n%{@end}\nsetup touch m\n%{@if NEW}\nrun echo new\n%{@end}',
      "new",
    ],
    ['setup touch m\n%{@if exists "m"}\n%{@set V = 1}\n%{@end}\nrun echo %{V}', "1"],
  ])("%j prints %s", ([script, printed]) => {
    const files = { e: "FILE=1", f: "MORE=2", "t.tmpl": "${A}\n" };
    const stdout = succeeded(run(script, [], { A: "2", L: "x,y" }, files));
    expect(stdout.trim().split("\n").join(" ")).toBe(printed);
  });

  test("around an env file is decided after the waits for files", async () => {
    const script = 'wait file://e\n%{@if exists "e"}\nenv-file e\n%{@end}\nrun echo %{A}';
    const box = sandbox();
    box.write("s", spell(script).replace("file://e", `file://${box.dir}/e`));
    const { child, ended } = box.start(["--script", "s"]);
    await new Promise((done) => child.stderr.once("data", done));
    box.write("new", "A=1");
    succeeded(box.sh("mv new e"));
    expect(await ended).toMatchObject({ status: 0, stdout: "1\n" });
  });

  test.for([
    ["-e", "e", "e"],
    ["--vars", "v.json", "v.json"],
    ["--secrets-dir", "d", "--secrets-dir d"],
  ])("that is due before %s is read must not name its variables", ([option, path, label]) => {
    const s = spell("%{@if U and DEBUG}\nverbose\n%{@end}\nsetup touch ran\n");
    const box = sandbox({ s, e: "DEBUG=1", "v.json": '{"DEBUG": 1}', "d/DEBUG": "1" });
    const args = [option, path, "--script", "s"];
    expect(refused(box.run(args))).toContain(`s:1:13: error: DEBUG comes from ${label}, but`);
    expect(box.list()).not.toContain("ran");
    succeeded(box.run(args, { DEBUG: "1" }));
  });

  test("that is due before the exports warns of one above it that it names", () => {
    const [block, line] = ["%{@if A}\nbare\n%{@end}", "export A=1"];
    expect(run(`${line}\n${block}`, ["true"]).stderr).toMatch(/^s:2:1: warning: .* see export A/);
    succeeded(run(`${block}\n${line}`, ["true"]));
  });

  test("is not decided when --main skips the job", () => {
    const script = 'main db\n%{@if not PW}\n%{@error "set PW"}\n%{@end}';
    expect(succeeded(run(script, ["echo", "a"]))).toBe("a\n");
    expect(refused(run(script, ["db"]))).toBe("s:3:1: error: set PW\n");
  });

  test("has a limit on its turns", () => {
    const script = "%{@for I in 1..1000}\n%{@for J in 1..1000}\n%{@end}\n%{@end}\nrun true";
    expect(refused(run(script))).toMatch(/^s:2:1: error: the script takes more than the limit/);
  });
});

describe("an error", () => {
  test.for([
    ["chwon data", "1:1", "unknown option chwon (did you mean chown?)"],
    ["-e x", "1:1", "write env-file for -e"],
    ["user=app", "1:1", "write a blank after user"],
    ["install /x", "1:1", "--install is another job"],
    ["run a\n  --fast", "2:3", "end that line with \\"],
    ["run\u00a0a", "1:1", "no-break space"],
    ["%{A} b", "1:1", "must start with an option's name"],
    ["strict true", "1:8", "strict is a flag"],
    ["wait", "1:1", "wait needs a value: wait URL"],
    ["%{@if U}\nmode 999\n%{@end}", "2:6", "mode takes octal"],
    ["set A=%{B}", "1:7", "set takes no placeholders; write export"],
    ['suffix "%{B}"', "1:9", "suffix takes no placeholders"],
    ["export %{K}=1", "1:8", "the NAME of export takes no"],
    ["run a\nsetup b", "2:1", "setup runs before run, so this line belongs above line 1"],
    ["setup a\nwait h:1\nrun a\nchown d", "4:1", "belongs above line 2"],
    ["run a\n%{@if U}\nuser 1\nrun b\n%{@end}", "2:1", "this block belongs above line 1"],
    ["%{@if U}\n%{@else}\nrun b\nrender a\n%{@end}", "4:1", "belongs above line 3"],
    ["%{@if U}run a%{@end}", "1:1", "must be alone on it"],
    ['%{@include "x"}', "1:1", "the tags that can start a line"],
    ["%{@if U}\nrun a | b\n%{@end}", "2:7", "there is no shell"],
    ['run é \\\n  "a', "2:3", "this quote is not closed"],
    ["backup .orig", "1:8", "--backup needs --rewrite"],
    ["set -e", "1:5", "leave this line out"],
    ['if [ -n "$A" ]; then', "1:1", "write ${@if"],
    ['exec "$@"', "1:1", "write main CMD"],
    ["mkdir -p x", "1:1", "write setup mkdir -p DIR"],
    ["A=s3cret", "1:1", "write export NAME=VALUE"],
    ["chown -R app /data", "1:7", "USER:GROUP=PATH"],
    ["render a b", "1:8", "SOURCE:DEST"],
    ['export A="1" B="2"', "1:14", "give each variable a line"],
    ["export A B", "1:8", "give each variable a line"],
    ["export P=/opt:$PATH", "1:15", "write ${PATH} in place of $PATH"],
    ["export P=%{U:-$HOME}", "1:15", "write ${HOME}"],
    ["export P=a$s3cret", "1:11", "single quotes"],
    ['%{@if "$A" == b}\n%{@end}', "1:8", "write ${A}"],
    ["export H=$(hostname)", "1:10", "runs nothing here"],
    ['main app "$@"', "1:11", "${@args}"],
    ["run A=1 app", "1:5", "write run env NAME=VALUE CMD"],
  ])("of usage in %j is at %s", ([script, place, message]) => {
    const stderr = refused(run(`${script}\n`, ["echo", "ran"]), 2);
    expect(stderr).toMatch(new RegExp(`^s:${place}: error: .*\ntmplexec: see tmplexec --help\n$`));
    expect(stderr).toContain(message);
    expect(stderr).not.toContain("s3cret");
  });

  test.for([
    ["run echo %{U}", "2:10", "undefined variable U"],
    ['export A="é%{U}"', "2:12", "undefined variable U"],
    ["render a.tmpl:%{U}", "2:15", "undefined variable U"],
    ["%{@if A}\n%{@elif N > 1}\nrun a\n%{@end}", "3:1", "undefined variable N"],
    ["%{@if A}\nexport B=%{U|nope}\n%{@end}", "3:10", "nope"],
    ["%{@if A}\nwait db:x\n%{@end}", "3:6", "port"],
    ["%{@if A}\nrun a", "2:1", "@if has no @end"],
    ["%{@end}", "2:1", "@end has no open block"],
    ["%{@if A ==}\n%{@end}", "2:1", "@if takes"],
    ["env-file none", "2:10", "none: cannot read the env file"],
    ["export U=1\nuser %{U}", "3:6", "before env files and exports are read"],
    ["user no-such-user", "2:6", "no-such-user"],
  ])("in %j is at %s, and comes before the first step", ([script, place, message]) => {
    const stderr = refused(run(`setup echo ran\n${script}\n`, ["true"], {}, { "a.tmpl": "" }));
    expect(stderr).toMatch(new RegExp(`^s:${place}: error: .*${message}`));
  });

  test("of a source or a step has its line too", () => {
    expect(refused(run("\nrender none"))).toMatch(/^s:2:8: error: none: /);
    expect(refused(run("run true\nrun sh -c 'exit 2'"), 2)).toMatch(/^s:2:5: error: --run: .*\n$/);
  });

  test("is in the JSON of a check", () => {
    const { status, stdout } = sandbox({ s: "\n nope" }).run([
      "--check",
      "--json",
      "--script",
      "s",
    ]);
    expect([status, JSON.parse(stdout)]).toMatchObject([2, [{ file: "s", line: 2, column: 2 }]]);
  });

  test("says that a #! line lacks --script", () => {
    const box = sandbox({ e: "#!/usr/local/bin/tmplexec\nrun true\n" });
    expect(refused(box.sh("chmod +x e; $T ./e"), 2)).toContain("add --script at the end");
  });

  test("names a script that is missing or too large", () => {
    const box = sandbox({ big: "#".repeat(1024 * 1024 + 1) });
    expect(refused(box.run(["--script", "none"]))).toContain("none: error: cannot read the script");
    expect(refused(box.run(["--script", "big"]))).toContain("limit of 1 MiB");
  });

  test.for([
    ['export A="%{B}"/x', "export A=%{B}/x"],
    ['export A=/x:"%{B}"', 'export A="/x:%{B}"'],
    ['export A="{\\"a\\": 1}"', 'export A={"a": 1}'],
    ["export A=`id`", "export A='`id`'"],
    ["export A=$1", "export A='$1'"],
  ])("is only a warning in %s, which %s silences", ([doubtful, plain]) => {
    const result = run(doubtful, ["true"], { B: "1" });
    expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/^s:1:\d+: warning/) });
    refused(run(`strict\n${doubtful}`, ["true"], { B: "1" }));
    succeeded(run(`strict\n${plain}`, ["true"], { B: "1" }));
  });
});

describe("a dry run", () => {
  const files = {
    s: spell(`%{@# Who we are}
export NAME=%{WHO:-me}
%{@# Turns on TLS}
%{@if TLS}
render tls
%{@for H in HOSTS}
wait %{H}:%{PORT | port}
%{@end}
%{@end}
user-if-root %{PUID:-1}
run touch %{NAME} %{LAST}
`),
    "tls/a.tmpl": "${CERT}",
  };

  test("lists the variables of every branch, in the script's order", () => {
    const { stdout } = sandbox(files).run(["--list-vars", "--format", "env", "--script", "s"]);
    expect(stdout.match(/^(# )?[A-Z]+(=.*)?$|^# (Who|Turns).*/gm)).toEqual([
      "# Who we are",
      "# WHO=me",
      "# Turns on TLS",
      "# TLS=",
      "# HOSTS=",
      "# PORT=",
      "# PUID=1",
      "LAST",
      "# CERT=",
    ]);
  });

  test("gives their places and states", () => {
    const listed = succeeded(sandbox(files).run(["--list-vars", "--script", "s"], { PORT: "1" }));
    expect(listed).toMatch(/^PORT +optional +set +s:7:11$/m);
    expect(listed).toMatch(/^HOSTS +optional +unset +s:6:1$/m);
  });

  test("checks the syntax of templates that are not taken, and runs nothing", () => {
    const box = sandbox(files);
    succeeded(box.run(["--check", "--script", "s"], { LAST: "x" }));
    expect(box.list()).toEqual(["s", "tls", "tls/a.tmpl"]);
    box.write("tls/a.tmpl", "${@end}");
    expect(refused(box.run(["--check", "--script", "s"], { LAST: "x" }))).toMatch(/^tls.a.tmpl:1/);
  });

  test("says how each condition came out", () => {
    const { stderr } = sandbox(files).run(["--check", "-v", "--script", "s"], { LAST: "x" });
    expect(stderr).toMatch(/s:4:1.*@if.*false/);
  });
});

describe("as root", () => {
  rootTest("a script that the app could change is a warning, or below --chown an error", () => {
    const box = sandbox({ "d/s": "user 1500\nrun echo ran\n" });
    const { stdout, stderr } = box.sh("$T --script d/s; chown 1500 d/s; $T --script d/s");
    expect(stdout).toBe("ran\nran\n");
    expect(stderr).toMatch(/^tmplexec: warning: the script d.s could be changed by the app.*\n$/);
    expect(refused(box.run(["--chown", "d", "--script", "d/s"]))).toContain("through --chown d");
  });

  rootTest("a chown that is not decided yet guards the setup above it", () => {
    const script = 'setup d/hook\n%{@if not exists "d/db"}\nchown 1500=d\n%{@end}';
    const box = sandbox({ s: spell(script), "d/hook": "#!/bin/sh\necho ran\n" });
    const result = box.sh("chmod +x d/hook; $T --script s");
    expect(result).toMatchObject({ status: 1, stdout: "" });
    expect(result.stderr).toContain("d/hook is reached through --chown d");
  });

  rootTest.for([
    "%{@if not X}\nsetup echo ran\n%{@end}",
    "%{@for W in X}\nsetup echo %{W}\n%{@end}",
    "%{@set W = %{X}}\n%{@set V = %{W}}\nsetup echo %{V}",
    "%{@for W in X}\nexport Y=%{W}\n%{@end}\nsetup printenv Y",
  ])("the app's env file does not steer a setup through %j", (script) => {
    const box = sandbox({ s: spell(`env-file e\n${script}\nuser 1500`), e: "X=1" });
    expect(box.run(["--script", "s"]).status).toBe(0);
    expect(refused(box.sh("chown 1500 e; $T --script s"))).toMatch(/--setup would get [XY] from e/);
  });
});
