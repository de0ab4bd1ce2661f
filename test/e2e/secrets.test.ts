import { expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

const latin1 = (text) => Buffer.from(text, "latin1");
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const render = (content, env = {}) =>
  sandbox({ pw: content }).run(["--secret-files", "-"], { PW_FILE: "pw", ...env }, "${PW}");

test.for([
  ["CRLF", "s3cret\r\n", "s3cret"],
  ["several lines and a blank one", "a\nb\n\n", "a\nb\n"],
  ["a BOM", "\ufeffsé\r\n", "sé"],
  ["UTF-16LE", utf16("sé\r\n"), "sé"],
  ["UTF-16BE", utf16("sé\r\n").swap16(), "sé"],
  ["bytes that are no text", latin1("\xe9\0\r\n\xef\xbb\xbf "), latin1("\xe9\0\r\n\xef\xbb\xbf ")],
])("a secret with %s is its text, less one line end", ([, content, value]) => {
  const result = render(content);
  succeeded(result);
  expect(result.bytes).toEqual(Buffer.from(value));
});

test.for([
  ["s3cret \n", "s3cret ", "ends in spaces or blank lines"],
  ["s3cret\n\n", "s3cret\n", "ends in spaces or blank lines"],
  ["\xff\xfes3cret!", "\xff\xfes3cret!", "starts as UTF-16 but is not"],
  ["\xff\xfe\0\0", "\xff\xfe\0\0", "starts as UTF-16 but is not"],
])("the secret %j is kept as it is, with a warning", ([content, value, problem]) => {
  const { status, bytes, stderr } = render(latin1(content));
  expect({ status, bytes }).toEqual({ status: 0, bytes: latin1(value) });
  expect(stderr).toMatch(new RegExp(`^tmplexec: warning: PW from .*${problem}.*--set-file\n$`));
  expect(stderr).not.toContain("s3cret");
});

test("--set-file keeps every byte", () => {
  const result = sandbox({ pw: utf16("x \r\n") }).run(["--set-file", "PW=pw", "-"], {}, "${PW}");
  succeeded(result);
  expect(result.bytes).toEqual(utf16("x \r\n"));
});

test("an empty variable gives way to its _FILE", () => {
  expect(succeeded(render("s3cret\n", { PW: "" }))).toBe("s3cret");
});

test("a secret that nothing uses may be missing", () => {
  expect(succeeded(render("s3cret\n", { UNUSED_FILE: "absent" }))).toBe("s3cret");
});

test("a _FILE that an env file changes after using it names the later file", () => {
  const box = sandbox({ a: "1", b: "2", e: "PW_FILE=a\nFIRST=${PW}\nPW_FILE=b" });
  expect(succeeded(box.run(["--secret-files", "-e", "e", "-"], {}, "${FIRST}${PW}"))).toBe("12");
});

test("a secret stays out of the command's environment", () => {
  const args = ["--secret-files", "-", "--", "sh", "-c", "echo ${PW-none}"];
  const result = sandbox({ pw: "s3cret" }).run(args, { PW_FILE: "pw" }, "[${PW}]");
  expect(succeeded(result)).toBe("[s3cret]none\n");
});

test("a secret cannot smuggle a variable to the command behind a NUL", () => {
  const box = sandbox({ "s/PW": "x\0B=1", e: "A=${PW}" });
  expect(refused(box.run(["--secrets-dir", "s", "-e", "e", "--", "env"]))).toContain(
    "A holds a NUL byte",
  );
});

test("secrets come from a Kubernetes volume", () => {
  const box = sandbox({ "s/..v1/PW": "s3cret" });
  succeeded(box.sh("ln -s ..v1 s/..data; ln -s ..data/PW s/PW"));
  expect(succeeded(box.run(["--secrets-dir", "s", "-"], {}, "${PW}"))).toBe("s3cret");
});

test.for([
  [[], { PW_FILE: "pw" }, "add --secret-files"],
  [["--secret-files"], { PW_FILE: "pw", PW: "s3cret" }, "both PW and PW_FILE are set"],
  [
    ["--secret-files"],
    { PW_FILE: "s3cret" },
    "cannot read PW from the file that PW_FILE names: no such file",
  ],
  [["--secrets-dir", "absent"], {}, "absent: error: cannot read the secrets directory"],
])("%j with %j is one error", ([args, env, message]) => {
  const stderr = refused(sandbox({ pw: "s3cret" }).run([...args, "-"], env, "${PW}"));
  expect(stderr.trimEnd().split("\n")).toEqual([expect.stringContaining(message)]);
  expect(stderr).not.toContain("s3cret");
});
