import type { Network } from "../network.js";
import { codeOf, cString, unpack, type i32 } from "./syscalls.js";

declare function sysResolve(name: Uint8Array, out: Uint8Array): i32;
declare function sysProbeSocket(path: Uint8Array): i32;

export const nativeNetwork: Network = {
  resolve: (name) => {
    const out = Buffer.alloc(4096);
    return Promise.resolve(unpack(out, sysResolve(cString(name), out)));
  },
  probeSocket: (path) => Promise.resolve(codeOf(sysProbeSocket(cString(path)))),
};
