import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { PATH, refused, ROOT, sandbox, succeeded } from "../support/run.js";

const NODES = [process.execPath, `${ROOT}/toolchain/node_modules/.bin/node`];
const shell = (script, cwd) =>
  execFileSync("bash", ["-ec", script], { cwd, encoding: "utf8", stdio: "pipe" });

/** Each gives what to install. A copy of the working tree is used, so that uncommitted work counts. */
const ROUTES = {
  "a tarball": (copy) =>
    `${copy}/${shell(`ln -s ${ROOT}/node_modules .; npm pack --silent`, copy).trim()}`,
  "a git URL": (copy) => {
    shell(
      "git init -q; git add .; git -c user.name=test -c user.email=test@example.invalid commit -qm copy",
      copy,
    );
    return `--allow-git=root git+file://${copy}`;
  },
};

/** npm 12 refuses more by default, and needs a later Node. */
const NPMS = {
  "this npm": "npm",
  "npm 12": `PATH=${dirname(NODES[1])}:$PATH npx --yes npm@12.2.3`,
};

test.for([
  ["a tarball", "this npm"],
  ["a git URL", "npm 12"],
])("installed from %s by %s, it works on this Node and on Node 24", ([route, npm]) => {
  const copy = sandbox().dir;
  shell(`cp -r .gitignore package*.json README.md LICENSE scripts src ${copy}`, ROOT);
  const box = sandbox(
    {
      "package.json": '{"type": "module"}',
      "conf/a.tmpl": "${A}",
      "merged/a.yaml": "a: 0 # kept\n",
      "merged/a.yaml.tmpl": "${@merge}a: ${A}",
      "app.env": "A=1",
      "use.ts":
        'import { render } from "tmplexec";\nconst text: string = render("${A}", { A: "typed" });\n// @ts-expect-error\nvoid (() => render(1));\nconsole.log(text);',
    },
    ["node_modules/.bin/tmplexec"],
  );
  shell(
    `${NPMS[npm]} install ${ROUTES[route](copy)}; ${ROOT}/node_modules/.bin/tsc --strict --module nodenext use.ts`,
    box.dir,
  );
  for (const node of NODES) {
    const env = { PATH: `${dirname(node)}:${PATH}` };
    const { status, stdout } = box.run(
      ["--env-file", "app.env", "conf/*.tmpl", "--", "sh", "-c", "cat conf/a; exit 7"],
      env,
    );
    expect({ status, stdout }).toEqual({ status: 7, stdout: "1" });
    const steps = ["--setup", "echo setup", "--export", "B=${@calc A + 1}", "--umask", "027"];
    const main = ["--run", "printenv B", "--main", "echo main", "--", "-v"];
    expect(
      succeeded(box.run(["-e", "app.env", "merged", ...steps, "--set", "A=1", ...main], env)),
    ).toBe("setup\n2\nmain -v\n");
    expect(box.read("merged/a.yaml")).toBe("a: 1 # kept\n");
    expect(refused(box.run(["--env-file", "absent", "--", "echo"], env))).toContain(
      "absent: error",
    );
    expect(succeeded(box.exec([node, "use.js"]))).toBe("typed\n");
  }
});
