import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/run.js";

const PAGES = ["README.md", ...readdirSync(`${ROOT}/docs`).map((name) => `docs/${name}`)];
const prose = (path) => readFileSync(path, "utf8").replace(/^```.*?^```/gms, "");
const anchorsOf = (path) =>
  [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link in the manual leads somewhere", () => {
  const links = PAGES.flatMap((page) =>
    [...prose(`${ROOT}/${page}`).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].map(
      ([, file, anchor]) => ({ page, file, anchor }),
    ),
  );
  expect(links.length).toBeGreaterThan(50);
  const broken = links.filter(({ page, file, anchor }) => {
    const target = file === "" ? resolve(ROOT, page) : resolve(ROOT, dirname(page), file);
    return !existsSync(target) || (anchor !== "" && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});
