import { chmodSync, lchownSync, renameSync, symlinkSync } from "node:fs";
import { expect } from "vitest";
import { VALUE_LIMIT } from "../../../src/base/limits.js";
import { failureOf } from "../../../src/host/errors.js";
import { readFile } from "../../../src/host/io.js";
import { nodeHost } from "../../../src/host/node/host.js";
import { guardReading } from "../../../src/trust/reading.js";
import { rootTest, sandbox } from "../../support/run.js";

/** The same calls, with `before` ahead of each. */
const interrupted = (calls, before) =>
  Object.fromEntries(
    Object.entries(calls).map(([name, call]) => [
      name,
      typeof call === "function" ? (...args) => (before(), call(...args)) : call,
    ]),
  );

/** A path to read, the name on its way that the app replaces, and where the new link leads. */
rootTest.for([
  ["conf/d/key", "conf/d/key", "../../private/key"],
  ["conf/d/key", "conf/d", "../private"],
  ["conf/apps/key", "conf/apps", "../private"],
  ["conf/apps/key", "conf/d/key", "../../private/key"],
  ["conf/roots/key", "conf/roots", "../private"],
  ["conf/roots/key", "conf/d/key", "../../private/key"],
])("%s never gives root's file, at whichever call %s is swapped", ([path, swapped, target]) => {
  const outcomes = new Set();
  for (let moment = 0, calls = Infinity; moment <= calls; moment++) {
    const { dir } = sandbox({ "private/key": "secret", "conf/d/key": "harmless" });
    const link = (to, name, uid) => {
      symlinkSync(to, `${dir}/${name}`);
      lchownSync(`${dir}/${name}`, uid, uid);
    };
    chmodSync(`${dir}/private`, 0o700);
    lchownSync(`${dir}/conf`, 15, 15);
    link("d", "conf/apps", 15);
    link("d", "conf/roots", 0);
    calls = 0;
    const before = () => {
      if (calls++ !== moment) return;
      renameSync(`${dir}/${swapped}`, `${dir}/${swapped}.old`);
      link(target, swapped, 15);
    };
    const pins = () => interrupted(nodeHost.files.pins(), before);
    const host = { ...nodeHost, files: { ...interrupted(nodeHost.files, before), pins } };
    const { files } = guardReading(host, () => undefined);
    const read = () => outcomes.add(readFile(files, `${dir}/${path}`, VALUE_LIMIT).toString());
    if (failureOf(read) !== "") outcomes.add("refused");
  }
  expect([...outcomes].sort()).toEqual(["harmless", "refused"]);
});
