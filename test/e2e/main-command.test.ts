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
  [["sh", "-c", "A=$(echo 1) db"], "db"],
  [["sh", "-c", "exec 2>&1 db"], "db"],
  [["bash", "--norc", "-O", "extglob", "-c", "db"], "db"],
])("%j gets the whole job, and runs as %s", ([command, output]) => {
  const { box, result } = run(command);
  expect(succeeded(result)).toBe(`${output}\n`);
  expect(box.read("a")).toBe("1");
});

test("a path that was given stays, in the place of an alias's program", () => {
  const box = sandbox({ "new/echo": '#!/bin/sh\necho new "$@"\n' });
  const script =
    "chmod +x new/echo; for e in new/echo echo; do $T --main 'echo=echo -W' -- $e x; done";
  expect(succeeded(box.sh(script))).toBe("new -W x\n-W x\n");
});

test.for(["nice cat a", "env A=1 cat a", "sh -c 'nice cat a'"])(
  "%s gets a warning, whose hint gives it the whole job",
  (command) => {
    const box = sandbox({ "a.tmpl": "new", a: "old" });
    const { status, stdout, stderr } = box.sh(`$T --strict a.tmpl --main cat -- ${command}`);
    expect([status, stdout]).toEqual([0, "old"]);
    const [, hint] = stderr.match(/^tmplexec: warning: .* add (--main \w+) after/);
    expect(succeeded(box.sh(`$T a.tmpl --main cat ${hint} -- ${command}`))).toBe("new");
  },
);

describe("any other program", () => {
  test.for([[["other", "x"]], [["sh", "-c", "other x"]]])("%j needs no variables", ([command]) => {
    const { box, result } = run(command, {});
    expect(succeeded(result)).toBe("other x\n");
    expect(box.list()).not.toContain("a");
  });

  test("is named by -v", () => {
    expect(sandbox().run(["-v", "--main", "db", "--", "true", "db"]).stderr).toBe(
      "tmplexec: true is not named by --main, so it runs at once, with nothing rendered\n",
    );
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

describe("a NAME in capitals", () => {
  test.for(["MODE=live printenv MODE", "MODE=live LOG=1 printenv MODE"])(
    "is no variable in %s",
    (main) => {
      const box = sandbox();
      const { stderr } = box.run(["--main", main, "--", "true"]);
      expect(stderr).toMatch(/warning: MODE= gives .* --export MODE=VALUE/);
      expect(stderr).not.toContain("live");
      expect(succeeded(box.run(["--export", "MODE=live", "--main", "printenv MODE"]))).toBe(
        "live\n",
      );
    },
  );

  test("is quiet before a program, and before words that name none here", () => {
    const mains = ["--main", "WEB=echo env", "--main", "JOB=absent worker"];
    expect(succeeded(sandbox().run([...mains, "--", "WEB"]))).toBe("env\n");
  });
});
