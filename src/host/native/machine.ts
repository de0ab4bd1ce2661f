import type { Machine } from "../machine.js";
import { check, type i32 } from "./syscalls.js";

declare function sysHostName(out: Uint8Array): i32;

export const nativeMachine: Machine = {
  hostName: () => {
    const out = Buffer.alloc(256);
    check(sysHostName(out));
    return out.toString("latin1", 0, out.indexOf(0));
  },
};
