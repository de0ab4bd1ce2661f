import { expect, test } from "vitest";
import { hotNames, markHot } from "../../../toolchain/tune/hot.js";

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
    markHot(`static void sc_f__x25_${name}(void) {\n}\n`, names).includes("hot"),
  );
  expect(marked).toEqual(["m1_a", "_x25_m2_C_d", "_x25_m2_F_g"]);
});
