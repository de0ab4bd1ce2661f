import { expect, test } from "vitest";
import { callAwaitedDirectly } from "../../../toolchain/tune/awaits.js";
import { hotNames, markHot } from "../../../toolchain/tune/hot.js";
import { dropNeedlessCounting } from "../../../toolchain/tune/counting.js";

const define = (name, parameters, ...lines) =>
  `static void ${name}(${parameters});\nstatic void ${name}(${parameters}) {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
/** Whether the reference in sc_t1 is still counted, in a function of these lines. */
const isCounted = (lines, others = "") =>
  dropNeedlessCounting(define("sc_f_subject", "", ...lines) + others).includes("release(sc_t1)");

const LOCAL = "ScrStr *sc_t1 = scr_str_retain(sc_l_a_0);";
const FIELD = [
  "O *sc_t0 = sc_retain_O(sc_l_this_0);",
  "ScrStr *sc_t1 = scr_str_retain(sc_t0->sc_fld_a);",
];
const READ = "double sc_t2 = scr_str_utf16_len(sc_t1);";
const DONE = "scr_str_release(sc_t1);";
const SETTER = define("sc_f_set", "", "sc_t5->sc_fld_a = sc_t6;");
const INDIRECT = "((void (*)(ScrClosure *))sc_t7->fn)(sc_t7);";

test.for([
  ["a local that is only read", [LOCAL, READ, DONE]],
  ["a literal", ["ScrStr *sc_t1 = scr_str_retain((ScrStr *)&sc_lit_1);", "keep(sc_t1);", DONE]],
  ["a field that nothing replaces", [...FIELD, INDIRECT, READ, DONE]],
  ["a field that is replaced only elsewhere", [...FIELD, READ, DONE], SETTER],
  [
    "a local that is released only on the way out",
    [LOCAL, "if (x) {", "  scr_str_release(sc_l_a_0);", "  return;", "}", READ, DONE],
  ],
])("%s is not counted", ([, lines, others]) => {
  expect(isCounted(lines, others)).toBe(false);
});

test.for([
  ["a value handed to an unknown function", [LOCAL, "keep(sc_t1);", DONE]],
  ["a value that is stored", [LOCAL, "scr_arr_push_ref(sc_t3, sc_t1);", DONE]],
  ["a string appended to", [LOCAL, "ScrStr *sc_t2 = scr_str_concat(sc_t1, sc_t3);", DONE]],
  ["a local that is assigned meanwhile", [LOCAL, "sc_l_a_0 = sc_t3;", READ, DONE]],
  [
    "a local that is assigned later in a loop",
    [LOCAL, "for (;;) {", `  ${READ}`, "  sc_l_a_0 = sc_t3;", "}", DONE],
  ],
  ["a field that is assigned meanwhile", [...FIELD, "sc_t8->sc_fld_a = sc_t3;", READ, DONE]],
  ["a field whose owner is let go", [...FIELD, "sc_l_this_0 = sc_t3;", READ, DONE]],
  [
    "a field that a call replaces, two calls down",
    [...FIELD, "sc_f_outer();", READ, DONE],
    define("sc_f_outer", "", "sc_f_set();") + SETTER,
  ],
  ["a field that a closure could replace", [...FIELD, INDIRECT, READ, DONE], SETTER],
  ["a field across an await", [...FIELD, "scr_await_void(sc_t3);", READ, DONE]],
])("%s stays counted", ([, lines, others]) => {
  expect(isCounted(lines, others)).toBe(true);
});

const CALLEE = define("sc_f_callee", "ScrStr *sc_l_a_0", "scr_str_release(sc_l_a_0);");
const CALLER = define("sc_f_caller", "", "ScrStr *sc_t1 = make();", "sc_f_callee(sc_t1);");

test("a parameter's release moves to the caller", () => {
  const tuned = dropNeedlessCounting(CALLEE + CALLER);
  expect(tuned).toContain(`sc_f_callee(sc_t1);\n  ${DONE}\n`);
  expect(tuned).not.toContain("release(sc_l_a_0)");
});

test("a function whose address is taken keeps its releases", () => {
  const program = `${CALLEE}${CALLER}static void *table = &sc_f_callee;\n`;
  expect(dropNeedlessCounting(program)).toBe(program);
});

test("@hot marks a function, a method or a whole class", () => {
  const names = hotNames(`
    /** @hot */ function a() {}
    function b() {}
    class C {
      /** Why. @hot */ d() {}
      e() {}
    }
    /** @hot */ class F { g() {} }`);
  const marked = ["m1_a", "m1_b", "_x25_m2_C_d", "_x25_m2_C_e", "_x25_m2_F_g"].filter((name) =>
    markHot(define(`sc_f__x25_${name}`, ""), names).includes("hot"),
  );
  expect(marked).toEqual(["m1_a", "_x25_m2_C_d", "_x25_m2_F_g"]);
});

const SPAWN =
  "  ScrPromise *sc_t1 = sc_as_f(sc_t0);\n  if (scr_exc_pending()) {\n    return;\n  }\n";

test("an async function that is awaited at once is called", () => {
  expect(callAwaitedDirectly(`${SPAWN}  O *sc_t2 = (O *)scr_await_ref(sc_t1);\n`)).toBe(
    "  ScrPromise *sc_t1 = NULL;\n  O *sc_t2 = (O *)sc_f_f(sc_t0);\n",
  );
});

test.for(["  other();\n  scr_await_void(sc_t1);\n", "  scr_await_void(sc_t9);\n"])(
  "an async function keeps its own stack before %j",
  (rest) => {
    expect(callAwaitedDirectly(SPAWN + rest)).toBe(SPAWN + rest);
  },
);
