import { expect, test } from "vitest";
import { render } from "../../../src/library/index.js";
import { REFUSALS, RENDERS, VARIABLES } from "../../support/logic-cases.js";

function errorsOf(template, options = {}, variables = VARIABLES) {
  try {
    return render(template, variables, options);
  } catch (error) {
    return error.diagnostics;
  }
}

test.for(RENDERS)("renders %j", ([template, result, options]) => {
  expect(render(template, VARIABLES, options)).toBe(result);
});

test.for(REFUSALS)("refuses %j", ([template, errors, options]) => {
  expect(
    errorsOf(template, options).map(({ line, column, code }) => `${line}:${column} ${code}`),
  ).toEqual(errors);
});

test("never expands a value again", () => {
  expect(render("${A} ${U:-${A}} ${A/x/${A}}", { A: "${B}$&", B: "no" })).toBe(
    "${B}$& ${B}$& ${B}$&",
  );
});

test("shows the word of :? as written, and never the name that a value holds", () => {
  const errors = errorsOf("${U:?ask ${SECRET}} ${!SECRET} ${!SECRET:?}", {}, { SECRET: "hunter2" });
  expect(errors[0].message).toBe("U is not set: ask ${SECRET}");
  expect(errors).toHaveLength(3);
  expect(JSON.stringify(errors)).not.toContain("hunter2");
});

test("explains a Kubernetes service link", () => {
  const [{ message }] = errorsOf("${P|port}", {}, { P: "tcp://192.0.2.1:1" });
  expect(message).toContain("enableServiceLinks");
});
