/** `sys.command`, `${@args}`, `--unset`, and when `exists` is asked in an option. */
import { expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

test("sys.command is the words as they were given, or empty", () => {
  const box = sandbox({ "a.tmpl": "<${sys.command}>" });
  expect(succeeded(box.run(["a.tmpl:-"]))).toBe("<>");
  expect(succeeded(box.run(["a.tmpl:-", "--main", "true x", "--", "-v", "a b"]))).toBe("<-v a b>");
});

test.for([
  [["--left-delim", "{{", "--right-delim", "}}"], "{{ sys.command }}"],
  [["--only", "*"], "${sys.command}"],
  [["--undefined", "keep"], "${sys.command}"],
  [["--undefined", "ignore"], "${sys.command} ${@args}"],
])("with %j, %s stays the text that it was", ([options, text]) => {
  expect(sandbox().run([...options, "-", "--", "true"], {}, text).stdout).toBe(text);
});

test("a tag can ask for sys.command whatever the delimiters are", () => {
  const args = ["--left-delim", "{{", "--right-delim", "}}", "-", "--", "true"];
  const template = "{{ @if sys.command == true }}y{{ @end }}";
  expect(succeeded(sandbox().run(args, {}, template))).toBe("y");
});

test.for([
  ["printf [%s] a ${@args} z", ["-v", "b c"], "[a][-v][b c][z]"],
  ["printf [%s] ${@args} z", [], "[z]"],
  ["show=printf [%s] ${@args} z", ["show", "b"], "[b][z]"],
  ["printf [%s] ${@if A}${@args}${@end} z", ["-v"], "[z][-v]"],
  ["printf [%s] '${@args}' $${@args}", ["-v"], "[${@args}][${@args}][-v]"],
])("--main %s with %j runs %s", ([main, given, shown]) => {
  expect(succeeded(sandbox().run(["--main", main, "--", ...given]))).toBe(shown);
});

test.for(["echo a${@args}", "echo ${@args}b", 'echo "${@args}"', "${@args} a"])(
  "@args is no word of its own in %s",
  (main) => {
    expect(refused(sandbox().run(["--main", main]), 2)).toContain("must be a word of its own");
  },
);

test("only --main has @args", () => {
  expect(refused(sandbox().run(["--run", "echo ${@args}"]))).toContain("a tag is one of");
});

test("--unset hides variables from the command and --run alone", () => {
  const show = "sh -c 'echo ${PW-no} ${APP_A-no} $URL $KEEP'";
  const args = ["-e", "e", "a.tmpl:-", "--export", "URL=${PW}@db", "--unset", "PW,APP_*"];
  const box = sandbox({ e: "APP_A=1\nKEEP=k", "a.tmpl": "${PW}${APP_A}\n" });
  const result = box.run([...args, "--setup", show, "--run", show, "--main", show], { PW: "p" });
  expect(succeeded(result)).toBe("p no p@db\np1\nno no p@db k\nno no p@db k\n");
});

test("a variable that is unset for the command cannot differ from the templates'", () => {
  const box = sandbox({ "a.tmpl": "${A}", e: "A=file", "d/A": "secret" });
  const args = ["-e", "e", "--secrets-dir", "d", "a.tmpl"];
  expect(box.run([...args, "--", "true"]).stderr).toContain("but the command gets it from e");
  succeeded(box.run([...args, "--unset", "A", "--", "true"]));
});

test.for([
  ["--run", '${@if not exists "m"}echo init${@end}', "init\n"],
  ["--run", '${@if exists "m"}echo init${@end}', ""],
  ["--setup", '${@if exists "m"}echo init${@end}', ""],
  ["--main", 'echo ${@if exists "m"}m${@end}', "\n"],
  ["--wait", '${@if exists "m"}localhost:1${@end}', ""],
])("%s %s keeps its first answer, and warns if that changes", ([option, value, stdout]) => {
  const box = sandbox();
  const args = ["--setup", "touch m", option, value];
  const result = box.run(args);
  expect(result).toMatchObject({ status: 0, stdout });
  expect(result.stderr).toMatch(/^tmplexec: warning: .*has appeared since.*--script\n$/);
  expect(sandbox().run(["--setup", "touch other", option, value]).stderr).toBe("");
});

test("a step that makes the path which it asked about gets no warning", () => {
  succeeded(sandbox().run(["--run", '${@if not exists "m"}touch m${@end}']));
});
