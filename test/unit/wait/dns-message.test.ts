import { isIP } from "node:net";
import { expect, test } from "vitest";
import { readReply, TYPE_A, writeQuestion } from "../../../src/wait/dns/message.js";
import { damaged, reply } from "../../support/dns.js";
import { random } from "../../support/random.js";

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

test("a damaged reply gives only addresses that it holds, and is never read past its end", () => {
  const source = random(1);
  const kinds = new Set();
  for (let i = 0; i < 10000; i++) {
    const bytes = damaged(whole, source);
    const { kind, addresses } = readReply(question, bytes);
    kinds.add(kind);
    const isHeld = (address) =>
      isIP(address) === 6 ||
      (isIP(address) === 4 && bytes.includes(Buffer.from(address.split(".").map(Number))));
    if (!addresses.every(isHeld)) expect.fail(`${bytes.toString("hex")} gave ${addresses}`);
  }
  expect([...kinds].sort()).toEqual(["answer", "failure", "foreign", "truncated"]);
});
