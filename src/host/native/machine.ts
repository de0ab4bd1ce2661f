import type { InterfaceAddress, Machine } from "../machine.js";
import { check, unpack, type f64, type i32 } from "./syscalls.js";

declare function sysHostName(out: Uint8Array): i32;
declare function sysRandom(out: Uint8Array): i32;
declare function sysUsableCpus(): i32;
declare function sysMemorySize(): f64;
declare function sysInterfaceAddresses(out: Uint8Array): i32;

/** A Kubernetes node's own network may have an address for each Service. */
const ADDRESS_SPACE = 1024 * 1024;

export const nativeMachine: Machine = {
  hostName,
  usableCpus: () => check(sysUsableCpus()),
  memorySize: () => check(sysMemorySize()),
  addresses,
  randomBytes,
};

function hostName(): string {
  const out = Buffer.alloc(256);
  check(sysHostName(out));
  return out.toString("latin1", 0, out.indexOf(0));
}

function addresses(): InterfaceAddress[] {
  const out = Buffer.alloc(ADDRESS_SPACE);
  const words = unpack(out, check(sysInterfaceAddresses(out)));
  const list: InterfaceAddress[] = [];
  for (let i = 0; i < words.length; i += 2)
    list.push({ device: words[i]!, address: words[i + 1]! });
  return list;
}

function randomBytes(count: number): Buffer {
  const out = Buffer.alloc(count);
  check(sysRandom(out));
  return out;
}
