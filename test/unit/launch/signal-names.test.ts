import { constants } from "node:os";
import { expect, test } from "vitest";
import { NO_SIGNAL, signalName, signalNumber } from "../../../src/launch/signal-names.js";

test("each classic signal has the name that Node knows it by", () => {
  for (let signal = 1; signal <= 31; signal++) {
    expect(constants.signals[signalName(signal)]).toBe(signal);
    expect(signalNumber(signalName(signal))).toBe(signal);
  }
});

test.for([
  ["HUP", 1],
  ["usr2", 12],
  ["15", 15],
  ["SIGRTMIN+3", 37],
  ["RTMAX-1", 63],
])("%s is signal %i", ([text, signal]) => expect(signalNumber(text)).toBe(signal));

test.for(["", "0", "65", "SIG", "RTMIN+31", "RTMIN-1", "HUP INT", "nginx"])(
  "%j is no signal",
  (text) => {
    expect(signalNumber(text)).toBe(NO_SIGNAL);
  },
);
