import { expect, test } from "vitest";
import { readReply, TYPE_A, writeQuestion } from "../../../src/wait/dns/message.js";
import { reply } from "../../support/dns.js";

const question = writeQuestion(7, "db.lan", TYPE_A);
const whole = reply(question, ["127.0.0.7", "::1"]);

test("reads the addresses that follow an alias", () => {
  expect(readReply(question, whole)).toEqual({ kind: "answer", addresses: ["127.0.0.7", "::1"] });
});

test.for([
  ["another id", reply(writeQuestion(8, "db.lan", TYPE_A), ["127.0.0.7"])],
  ["another name", reply(writeQuestion(7, "db.wan", TYPE_A), ["127.0.0.7"])],
  ["the question itself", question],
])("passes over %s", ([, bytes]) => {
  expect(readReply(question, bytes).kind).toBe("foreign");
});

test("a reply that is cut anywhere is no answer", () => {
  for (let size = 0; size < whole.length; size++)
    expect(readReply(question, whole.subarray(0, size)).kind).not.toBe("answer");
});
