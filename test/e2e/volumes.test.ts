import { renameSync, symlinkSync } from "node:fs";
import { open } from "node:fs/promises";
import { expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";
import { updateVolume } from "../support/volume.js";

const version = (name, more = {}) => ({
  "x.env": `A=${name}`,
  "a.tmpl": `${name} \${A} \${secret} `,
  "sub/b.tmpl": `${name} `,
  secret: name,
  ...more,
});
const ARGS = ["-e", "v/x.env", "-e", "pause", "--secrets-dir", "v", "v:-"];

/** Runs with a FIFO as the second env file, and calls `meanwhile` while that is being read. */
async function interrupted(box, args, meanwhile) {
  box.exec(["mkfifo", "pause"]);
  const { ended } = box.start(args);
  const fifo = await open(`${box.dir}/pause`, "w");
  meanwhile();
  await fifo.writeFile("FROM_PIPE=piped");
  await fifo.close();
  return ended;
}

test("an update in the middle of a run gives outputs of one version", async () => {
  const box = sandbox();
  updateVolume(`${box.dir}/v`, version("old"));
  const next = version("new", { "c.tmpl": "${FROM_PIPE} " });
  const result = await interrupted(box, ARGS, () => updateVolume(`${box.dir}/v`, next));
  expect(succeeded(result).split(" ").sort().join(" ")).toBe(" new new new new piped");
});

test("a volume is noticed through a link from elsewhere", async () => {
  const box = sandbox({ "etc/keep": "" });
  updateVolume(`${box.dir}/v`, version("old"));
  symlinkSync("../v/x.env", `${box.dir}/etc/x.env`);
  symlinkSync("../v/a.tmpl", `${box.dir}/etc/a.tmpl`);
  const args = ["-e", "etc/x.env", "-e", "pause", "--set", "secret=", "etc:-"];
  const result = await interrupted(box, args, () => updateVolume(`${box.dir}/v`, version("new")));
  expect(succeeded(result)).toBe("new new  ");
});

test("an update during --setup does not run that again", () => {
  const box = sandbox({
    "swap.sh": "echo setup; rm -r v/..2026*; cp -a next/..2026* v; mv -T next/..data v/..data",
  });
  updateVolume(`${box.dir}/v`, version("old"));
  updateVolume(`${box.dir}/next`, version("new"));
  const args = ["-e", "v/x.env", "--secrets-dir", "v", "--setup", "sh swap.sh", "v:-"];
  expect(succeeded(box.run(args))).toBe("setup\nnew new new new ");
});

test("a volume that never stands still is read in one version", async () => {
  const box = sandbox();
  updateVolume(`${box.dir}/v`, version("old"));
  box.sh("mv v/..2026* v/..old");
  for (const [name, content] of Object.entries(version("new")))
    box.write(`v/..new/${name}`, content);
  const pointAt = (name) => {
    symlinkSync(name, `${box.dir}/v/..data_tmp`);
    renameSync(`${box.dir}/v/..data_tmp`, `${box.dir}/v/..data`);
  };
  pointAt("..old");
  for (let run = 0; run < 5; run++) {
    let result;
    void box
      .start(["-e", "v/x.env", "--secrets-dir", "v", "v:-"])
      .ended.then((ended) => (result = ended));
    while (result === undefined) {
      for (let i = 0; i < 50; i++) pointAt(i % 2 ? "..old" : "..new");
      await new Promise(setImmediate);
    }
    expect(succeeded(result)).toBeOneOf(["old old old old ", "new new new new "]);
  }
});

test("an error in a volume is reported once", () => {
  const box = sandbox();
  updateVolume(`${box.dir}/v`, { "a.tmpl": "${U}" });
  box.write("v/stray", "");
  expect(refused(box.run(["v:-"]))).toBe("v/a.tmpl:1:1: error: undefined variable U\n");
});
