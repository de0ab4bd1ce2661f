import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { PATH, ROOT, sandbox } from "../support/run.js";
import { buildImages, BUSYBOX, ENV, must } from "./podman.js";

beforeAll(buildImages);

const PAGE = readFileSync(`${ROOT}/docs/tutorial.md`, "utf8");
const blocksOf = (language) =>
  [...PAGE.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, text]) => text);

test("the tutorial's image is built and run as the page says", () => {
  const box = sandbox({ Dockerfile: blocksOf("dockerfile")[0].replace("busybox", BUSYBOX) });
  const typed = blocksOf("console")
    .join("")
    .match(/^[$>]( .*)?$/gm);
  box.sh(typed.map((line) => line.slice(2)).join("\n"), { PATH: `${ROOT}/dist:${PATH}` });
  const commands = blocksOf("sh")[0]
    .replace("docker build", "podman build -q >/dev/null")
    .replace("docker run", "podman run")
    .replaceAll(/ shop\b/g, " localhost/tmplexec-test-shop");
  const printed = must("sh", ["-ec", commands], { cwd: box.dir, env: { ...ENV, PWD: box.dir } });
  expect(printed).toBe(box.read("conf/shop.conf"));
  expect(printed).toContain("p%40ss%2Fword");
  const shell = ["run", "--rm", "localhost/tmplexec-test-shop", "sh", "-c", "ls conf"];
  expect(must("podman", shell)).toBe("shop.conf.tmpl\n");
});
