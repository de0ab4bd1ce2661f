import { readFileSync } from "node:fs";
import { availableParallelism, hostname, networkInterfaces, totalmem } from "node:os";
import { fromUnicode } from "../../base/text.js";
import type { InterfaceAddress, Machine } from "../machine.js";
import { call } from "./files.js";

export const nodeMachine: Machine = {
  hostName: () => fromUnicode(hostname()),
  usableCpus,
  memorySize: totalmem,
  addresses,
  randomBytes: (count) => crypto.getRandomValues(Buffer.alloc(count)),
};

/** `availableParallelism` also applies the quota, which it rounds down, so it is the last resort. */
function usableCpus(): number {
  try {
    const status = readFileSync("/proc/self/status", "latin1");
    const allowed = cpusIn(status.split("Cpus_allowed_list:")[1]!);
    const online = new Set(cpusIn(readFileSync("/sys/devices/system/cpu/online", "latin1")));
    return allowed.filter((cpu) => online.has(cpu)).length || availableParallelism();
  } catch {
    return availableParallelism();
  }
}

/** The numbers in a first line such as `0-3,8`. */
function cpusIn(text: string): number[] {
  const ranges = text.split("\n")[0]!.split(",");
  return ranges.flatMap((range) => {
    const [first = 0, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

function addresses(): InterfaceAddress[] {
  return Object.entries(call(networkInterfaces)).flatMap(([name, entries = []]) =>
    entries
      .filter(({ internal }) => !internal)
      .map(({ address }) => ({ device: fromUnicode(name), address })),
  );
}
