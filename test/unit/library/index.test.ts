import { expect, test } from "vitest";
import * as library from "../../../src/library/index.js";
import { sandbox } from "../../support/run.js";

test("exports only what the manual promises", () => {
  expect(Object.keys(library).sort()).toEqual([
    "TmplexecError",
    "parseEnvFile",
    "render",
    "renderTree",
  ]);
});

test("renders a tree all or nothing, and leaves the signals alone", async () => {
  const { dir, read, list } = sandbox({ "in/é.tmpl": "${A} $B", "in/z.tmpl": "${B}" });
  const listeners = process.listenerCount("SIGTERM");
  const options = { out: `${dir}/out` };
  await expect(library.renderTree(`${dir}/in`, { A: "1" }, options)).rejects.toMatchObject({
    name: "TmplexecError",
    diagnostics: [{ file: `${dir}/in/z.tmpl`, line: 1, column: 1, code: "undefined-variable" }],
  });
  expect(list()).not.toContain("out");

  const { outputs, warnings } = await library.renderTree(
    [`${dir}/in`],
    { A: "ü", B: "2" },
    options,
  );
  expect(outputs[1]).toEqual({
    template: `${dir}/in/é.tmpl`,
    output: `${dir}/out/é`,
    changed: true,
  });
  expect(warnings).toMatchObject([{ code: "bare-variable" }]);
  expect(read("out/é")).toBe("ü $B");
  expect(process.listenerCount("SIGTERM")).toBe(listeners);
});

test("takes only an object's own variables, and checks its options", () => {
  expect(() => library.render("${toString}${U}", { U: undefined })).toThrow(
    /toString\n.*variable U$/,
  );
  expect(() => library.render("", {}, { undefined: "skip" })).toThrow(TypeError);
});

test("render has no file system", () => {
  expect(() => library.render('${@if exists "/"}${@end}', {})).toThrow(library.TmplexecError);
});

test("renderTree knows facts, exists, @once and @merge", async () => {
  const { dir, read } = sandbox({
    "a.json": '{"cpus": 0, "kept": 1}',
    "a.json.tmpl": '${@merge}{"cpus": ${@calc min(sys.cpus, 1)}}',
    "b.tmpl": '${@once}${@if exists "/"}${A}${@end}',
  });
  for (const A of ["first", "second"]) await library.renderTree(dir, { A });
  expect([read("a.json"), read("b")]).toEqual(['{"cpus": 1, "kept": 1}', "first"]);
});
