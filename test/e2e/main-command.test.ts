import { describe, expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

const PROGRAM = '#!/bin/sh\necho "${0##*/}" "$@"\n';
const MAINS = ["--main", "db -f", "--main", "admin=db-admin --local", "--main", "db-*"];

function run(command, env = { A: "1" }) {
  const box = sandbox({ "a.tmpl": "${A}", "my.conf": "", "bin/db": PROGRAM });
  succeeded(
    box.sh(
      "chmod +x bin/db my.conf; for name in db-admin db-dump other; do cp bin/db bin/$name; done",
    ),
  );
  const PATH = `${box.dir}/bin:/usr/bin:/bin`;
  return { box, result: box.run(["a.tmpl", ...MAINS, "--", ...command], { PATH, ...env }) };
}

test.for([
  [[], "db -f"],
  [["-v"], "db -f -v"],
  [["my.conf"], "db -f my.conf"],
  [["./my.conf"], "db -f ./my.conf"],
  [["db", "x"], "db x"],
  [["bin/db-dump", "x"], "db-dump x"],
  [["admin", "x"], "db-admin --local x"],
  [["/bin/sh", "-c", "db x"], "db x"],
])("%j gets the whole job, and runs as %s", ([command, output]) => {
  const { box, result } = run(command);
  expect(succeeded(result)).toBe(`${output}\n`);
  expect(box.read("a")).toBe("1");
});

describe("any other program", () => {
  test.for([[["other", "x"]], [["sh", "-c", "other x"]]])("%j needs no variables", ([command]) => {
    const { box, result } = run(command, {});
    expect(succeeded(result)).toBe("other x\n");
    expect(box.list()).not.toContain("a");
  });

  test("gets the environment as it was given, after no step", () => {
    const options = ["--main", "db", "--set", "A=2", "--setup", "echo step", "-e", "absent.env"];
    const result = sandbox().run([...options, "--", "printenv", "A"], { A: "1" });
    expect(succeeded(result)).toBe("1\n");
  });

  test("that is broken is explained, and not taken for an argument", () => {
    const result = sandbox({ x: "#!/absent\n" }).sh("chmod +x x; $T --main echo -- ./x");
    expect(refused(result, 126)).toContain("interpreter /absent is missing");
  });
});
