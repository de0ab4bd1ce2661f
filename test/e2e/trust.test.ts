import { describe, expect } from "vitest";
import { isNative, refused, rootTest, sandbox, succeeded } from "../support/run.js";

const SECRET = "K=rootonly\n";
const APP = "$T --user 15:16";
/** The app is 15:16, and owns conf/. `link` makes one as the app would. */
const SET_UP = `chmod 700 private; chown -R 15:16 conf; mkdir out
  link() { ln -sfn $1 $2; chown -h 15:16 $2; }
  hook() { mkdir -p $(dirname $1); printf '#!/bin/sh\\necho ran\\n' >$1; chmod +x $1; }`;

function container() {
  const box = sandbox({
    "private/key": SECRET,
    "private/sub/open.tmpl": SECRET,
    "conf/a.tmpl": "ok\n",
    "public/key": "K=public\n",
    "k.tmpl": "${K}\n",
  });
  return {
    ...box,
    sh: (script, env = {}) => box.sh(`${SET_UP}\n${script}`, env),
    mounted: (script) => box.mounted(`${SET_UP}\n${script}`),
  };
}

function warned({ status, stderr }) {
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/^[^\n]*warning: [^\n]*\n$/);
  return stderr;
}

describe("reading through the app's link", () => {
  /** Each reads conf/NAME, and prints what it got. */
  const INPUTS = [
    ["a template in a directory", "x.tmpl", "conf -- cat conf/x"],
    ["a template by its name", "x.tmpl", "conf/x.tmpl:-"],
    ["a template by a glob", "x.tmpl", "'conf/x*.tmpl' -o -"],
    ["a copied file", "x", "--copy conf:out -- cat out/x"],
    ["a file to rewrite from", "f.bak", "--rewrite --backup .bak conf/f -- cat conf/f"],
    ["an env file", "x", "-e conf/x k.tmpl:-"],
    ["an optional env file", "x", "--optional-env-file conf/x k.tmpl:-"],
    ["a secret in a directory", "K", "--secrets-dir conf k.tmpl:-"],
    ["a secret by K_FILE", "x", "--secret-files --set K_FILE=conf/x k.tmpl:-"],
    ["--set-file", "x", "--set-file K=conf/x k.tmpl:-"],
  ];

  rootTest.for(INPUTS)("%s needs the app's own right to the target", ([, name, options]) => {
    const run = (target) =>
      container().sh(`touch conf/f; link ../${target}/key conf/${name}; ${APP} ${options}`);
    expect(refused(run("private"))).toMatch(/belongs to uid 15, who could not .* chown -h root/);
    expect(succeeded(run("public"))).toContain("public");
  });

  rootTest.for([
    ["a --vars file", "link ../private/key conf/x", "--vars conf/x k.tmpl:-"],
    ["a linked directory", "link ../private conf/d", "--copy conf:out"],
    ["a directory behind a closed one", "link ../private/sub conf/d", "conf:out"],
    ["a secrets directory", "link ../private conf/d", "--secrets-dir conf/d k.tmpl:-"],
    ["a link in the middle", "link ../private conf/d", "-e conf/d/key k.tmpl:-"],
    ["an open file in a closed directory", "link ../private/sub/open.tmpl conf/x.tmpl", "conf"],
    ["root's link after it", "ln -s private/key l; link ../l conf/x.tmpl", "conf"],
    ["root's link before it", "link ../private/key conf/x; ln -s conf/x l", "-e l k.tmpl:-"],
    ["root's environment", "link /proc/self/environ conf/x", "--copy conf:out"],
    ["a way through /proc", "link ../private/key conf/x", "-e /proc/self/cwd/conf/x k.tmpl:-"],
    ["an include", "echo '${@include \"conf/x\"}' >i.tmpl; link ../private/key conf/x", "i.tmpl:-"],
    [
      "the file that a merge starts from",
      "echo '${@merge}A=1' >conf/m.tmpl; link ../private/key conf/m",
      "--copy conf:out",
    ],
    [
      "a Kubernetes volume",
      "ln -s sub private/..data; mv private/sub private/..v; ln -sfn ..v private/..data; link ../private/..data/open.tmpl conf/x.tmpl",
      "conf",
    ],
    [
      "exists",
      "echo '${@if exists \"conf/x\"}y${@end}' >e.tmpl; link ../private/absent conf/x",
      "e.tmpl:-",
    ],
  ])("is refused for %s", ([, prepare, options]) => {
    const box = container();
    const stderr = refused(box.sh(`${prepare}; ${APP} ${options}`));
    expect(stderr).toContain("belongs to uid 15, who could not read its target");
    expect([box.list("out"), stderr.includes("rootonly")]).toEqual([[], false]);
  });

  rootTest.for(["", "--diff"])("is refused for the output to merge into %s", (option) => {
    const prepare = "echo '${@merge}A=1' >conf/m.tmpl; link ../private/key conf/m";
    const result = container().sh(`${prepare}; ${APP} ${option} conf/m.tmpl`);
    expect(refused(result)).toContain("the link conf/m, which belongs to uid 15");
  });

  rootTest("names the link, unless its path is a value", () => {
    const run = (options) =>
      refused(container().sh(`link ../private/key conf/x; ${APP} ${options} k.tmpl:-`, { V: "x" }));
    expect(run("-e conf/x")).toContain("chown -h root conf/x\n");
    expect(run("--secrets-dir conf --export x")).toContain("chown -h root conf/x\n");
    expect(run("-e 'conf/${V}'")).not.toContain("conf/x");
    expect(run("--secret-files --set K_FILE=conf/x")).not.toContain("conf/x");
  });

  rootTest("is refused for a link that is swapped in after the templates were found", () => {
    const result = container().sh(`mkfifo pipe; cp k.tmpl conf/0.tmpl
      { exec 3>pipe; link ../private/key conf/a.tmpl; echo v >&3; } &
      ${APP} --secret-files --set K_FILE=pipe conf -o -`);
    expect(refused(result)).toContain("conf/a.tmpl belongs to uid 15");
  });

  rootTest.for([
    ["the owner's own private file", "chown -R 15 private", "--user 15:16"],
    [
      "a file of the app's group",
      "chgrp 16 private private/key; chmod 750 private",
      "--user 15:16",
    ],
    ["a file of its other group", "chgrp 17 private; chmod 750 private", "--user 15:16,17"],
    ["a file of the link's group, with no --user", "chgrp 16 private; chmod 750 private", ""],
    ["root's link", "chown -h 0 conf/x", "--user 15:16"],
  ])("works for %s", ([, prepare, user]) => {
    const script = `link ../private/key conf/x; ${prepare}; $T ${user} -e conf/x k.tmpl:-`;
    expect(succeeded(container().sh(script))).toBe("rootonly\n");
  });

  rootTest.runIf(isNative)("goes by an ACL", () => {
    const run = (acl, target) =>
      container().sh(
        `setfacl -m ${acl} ${target}; link ../${target}/key conf/x; ${APP} -e conf/x k.tmpl:-`,
      );
    expect(succeeded(run("u:15:x", "private"))).toBe("rootonly\n");
    expect(succeeded(run("g:16:x", "private"))).toBe("rootonly\n");
    expect(refused(run("u:14:x", "private"))).toContain("uid 15");
    expect(refused(run("u:15:-", "public"))).toContain("uid 15");
  });

  rootTest("is no matter for a file that is not read", () => {
    succeeded(container().sh(`link ../private/key conf/other; ${APP} conf`));
    succeeded(container().sh(`link ../private/sub conf/d; ${APP} --exclude 'd/**' conf`));
  });

  rootTest("leaves pipes and descriptors as they were", () => {
    const script = `echo A=1 | ${APP} -e /dev/stdin -e <(echo B=2) -e /proc/self/fd/7 7<public/key \
      -- printenv A B K`;
    expect(succeeded(container().sh(script))).toBe("1\n2\npublic\n");
  });

  rootTest("is refused in a later pass of a watcher that is root", () => {
    const result = container().sh(`$T --watch conf:out 2>log & watcher=$!
      until test -e out/a; do sleep .05; done; link ../private/key conf/a.tmpl
      until grep -q 'watching goes on' log; do sleep .05; done; kill $watcher; cat out/a log`);
    expect(result.stdout).toMatch(/^ok\n.*belongs to uid 15/);
  });
});

describe("a --setup program", () => {
  rootTest.for([
    ["that the app owns", "hook h; chown 15 h", "./h"],
    ["in the app's directory", "hook conf/h", "conf/h"],
    ["further below it", "hook conf/d/h", "conf/d/h"],
    ["that the app's group can write", "hook h; chgrp 16 h; chmod g+w h", "./h"],
    ["through the app's link", "hook h; link h l", "./l"],
    ["with the app's interpreter", "hook conf/i; hook h; echo '#!conf/i' >h", "./h"],
    ["that the app could hide on PATH", "hook bin/h; PATH=$PWD/conf:$PWD/bin:$PATH", "h"],
    ["in a folder of hooks", "hook d/h; chown 15 d/h", "d/"],
    ["in a sticky folder of hooks, to which the app can add", "hook d/h; chmod 1777 d", "d/"],
    ["that a --chown owner owns", "hook h; chown 17 h", "./h --chown 17=data"],
  ])("%s gets one warning", ([, prepare, program]) => {
    const result = container().sh(`${prepare}; ${APP} --setup ${program} -- true`);
    expect(warned(result)).toContain("could be changed by the app");
    expect(result.stdout).toBe("ran\n");
  });

  rootTest.for([
    ["that another user owns", "hook h; chown 14 h", `${APP} --setup ./h`],
    ["in a sticky directory", "hook d/h; chmod 1777 d", `${APP} --setup d/h`],
    ["with no app", "hook conf/h", "$T --setup conf/h"],
    ["on a read-only mount", "hook conf/h; mount -o bind,ro conf conf", `${APP} --setup conf/h`],
    [
      "on a read-only mount, for a root with few capabilities",
      "hook conf/h; mount -o bind,ro conf conf",
      `setpriv --bounding-set -all,+setuid,+setgid ${APP} --setup conf/h`,
    ],
    [
      "on a read-only mount in the app's directory",
      "hook conf/d/h; mount -o bind,ro conf/d conf/d",
      `${APP} --setup conf/d/`,
    ],
  ])("%s gets none", ([, prepare, command]) => {
    expect(succeeded(container().mounted(`${prepare}; ${command} -- true`))).toBe("ran\n");
  });

  rootTest("that an earlier step gives to the app gets it in its turn", () => {
    const result = container().sh(`hook h; ${APP} --strict --setup 'chown 15 h' --setup ./h`);
    expect(refused(result)).toContain("./h could be changed by the app");
  });
});

describe("a path from the app's env file", () => {
  const run = (value, options) =>
    container().sh(`echo P=${value} >conf/e; echo 'K_FILE=\${P}' >e
      mkdir -p mixed/d; install -m 600 private/key mixed/d
      ${APP} -e conf/e -e e ${options} -- true`);

  /** What root would do, a value for which the app could not, and one for which it could. */
  rootTest.for([
    ["--secret-files k.tmpl:-", "private/key", "public/key", "K_FILE"],
    ["'${P}:-'", "private/sub/open.tmpl", "public/key", "P"],
    ["--copy --allow-empty '${P}:out'", "mixed", "public", "P"],
    ["'${P}'", "conf/../k.tmpl --set K=1", "conf", "P"],
    ["'conf/a.tmpl:${P}'", "public/key", "conf/new/a", "P"],
    ["conf --out '${P}'", "out", "conf/new", "P"],
    ["--chown '${P}'", "private", "conf/new", "P"],
  ])("in %s gets a warning unless the app could do that", ([options, bad, good, name]) => {
    const [value, ...more] = bad.split(" ");
    const given = [options, ...more].join(" ");
    expect(warned(run(value, given))).toMatch(new RegExp(`conf/e.*--export ${name}\n`));
    succeeded(run(value, `${given} --export ${name}`));
    succeeded(run(good, options));
  });

  rootTest("gets the warning through --vars and a derived export", () => {
    const result = container().sh(`echo '{"a": "private"}' >conf/v.json
      ${APP} --vars conf/v.json --export 'P=\${a}' --chown '\${P}' -- true`);
    expect(warned(result)).toContain("conf/v.json");
  });

  rootTest("gets none from root's file", () => {
    succeeded(container().sh(`echo P=private >e; ${APP} -e e --chown '\${P}' -- true`));
  });
});

rootTest("--chown is skipped if a condition leaves its path empty, but not if a value does", () => {
  const run = (path) => container().sh(`${APP} --chown '${path}' -- ls -d data`, { A: "1", E: "" });
  expect(run("${@if not A}data${@end}").stderr).toMatch(/^ls: /);
  expect(succeeded(run("${@if A}data${@end}"))).toBe("data\n");
  expect(refused(run("${@if A}${E}${@end}"))).toContain("leaves the path empty");
});

rootTest("--export HOME keeps the HOME that was given, if there is one", () => {
  const run = (env) => container().sh(`${env} ${APP} --export HOME -- printenv HOME`);
  expect([succeeded(run("HOME=/config")), succeeded(run("env -u HOME"))]).toEqual([
    "/config\n",
    "/\n",
  ]);
});
