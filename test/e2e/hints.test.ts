/** What follows the errors of many placeholders, and what a check says of names. Each hint is followed. */
import { describe, expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

const lastLine = (text) => text.trimEnd().split("\n").at(-1);
const MANY = ["ALPHA", "BETA", "DB_HOST", "ENV", "FOO", "GAMMA"];
const ENV = { PORT: "80", zone: "z", ...Object.fromEntries(MANY.map((name) => [name, "v"])) };

describe("the app's own placeholders", () => {
  const DASHBOARD = '"${DS_PROMETHEUS}" ${datasource} ${__from} ${__field.name} ${job:regex} $node';

  test.for([
    ["try $uri${is_args};", "try $uri${is_args};"],
    ["${PORT} ${is_args} ${zone} ${level:-info}", "80 ${is_args} z info"],
    [DASHBOARD, DASHBOARD],
    [`\${PORT} \${TITLE:-t} ${DASHBOARD}`, `80 t ${DASHBOARD}`],
    [`${MANY.map((name) => `\${${name}}`).join("")} ${DASHBOARD}`, `vvvvvv ${DASHBOARD}`],
    ["${PORT} ${log.dir} ${env:X}", "80 ${log.dir} ${env:X}"],
    ["$PORT $uri ${is_args}", "80 $uri ${is_args}", "--bare"],
  ])("%s renders with the --only of the hint", ([text, result, option = ""]) => {
    const box = sandbox({ "a.tmpl": text });
    const hint = lastLine(refused(box.sh(`$T ${option} a.tmpl:-`, ENV)));
    expect(hint).toMatch(/^tmplexec: if .* the app's own, write \$\$\{ for/);
    const [only] = hint.match(/--only '.*'$/);
    expect(succeeded(box.sh(`$T ${option} ${only} a.tmpl:-`, ENV))).toBe(result);
  });

  test("the --only keeps the names of the other templates and their includes", () => {
    const box = sandbox({ "a.tmpl": "${is_args}", "b.tmpl": '${@include "c"}', c: "${level:-1}" });
    expect(refused(box.run(["."]))).toMatch(/--only '\[A-Z\]\*,level'\n$/);
  });

  test.for(["${HOST}", "${port}", '${"tls.crt"}'])("%s is not taken for the app's", (text) => {
    expect(refused(sandbox().run(["-"], ENV, text))).toMatch(/^<stdin>:1:1: error: [^\n]*\n$/);
  });
});

test("a last line lists the missing names once, also past the limit of the errors", () => {
  const box = sandbox({ "a.tmpl": "${B}${A}\n".repeat(60), "b.tmpl": '${A}${"c.d"}' });
  const stderr = refused(box.run(["."]));
  expect(stderr.match(/undefined variable/g)).toHaveLength(100);
  expect(lastLine(stderr)).toBe('tmplexec: the templates lack B, A, "c.d"');
  const { stdout, stderr: besideJson } = box.run(["--check", "--json", "."]);
  expect(JSON.parse(stdout)).toHaveLength(101);
  expect(besideJson).toBe("");
});

describe("--check on a name that is one slip from an unused one", () => {
  const check = (text, name, ...args) =>
    sandbox({ "a.tmpl": text, e: `${name}=9\n` }).run(["-e", "e", ...args, "."]);

  test.for([
    ["${PORT:-80}", "PROT"],
    ["${PORT:-80}", "port"],
    ["${@if ENABLE_TSL}on${@end}", "ENABLE_TLS"],
    ["${DB_HOST:+x}", "DBHOST"],
  ])("%s beside %s", ([text, name]) => {
    const { status, stderr } = check(text, name, "--check");
    expect(status).toBe(0);
    expect(stderr).toMatch(new RegExp(`^\\S*a.tmpl:1:\\d+: warning: .* ${name} is set .*\\n$`));
    succeeded(check(text, name, "--check", ...stderr.match(/--export \w+/)[0].split(" ")));
    succeeded(check(text, name));
  });

  test.for([
    ["${HOST1:-} ${HOST:-} ${HOST22:-}", "HOST2"],
    ["${PORT:-} ${@if A}${PROT}${@end}", "PROT"],
    ["${HTTPS_PORT:-}", "HTTP_PORT"],
    ["${DB_RO_URL:-}", "DB_RW_URL"],
    ["${USERS:-}", "USER"],
    ["${A:-}", "B"],
  ])("%s beside %s is no slip", ([text, name]) => {
    succeeded(check(text, name, "--check"));
  });
});
