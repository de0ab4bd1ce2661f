import type { Host } from "../host.js";
import { nativeFiles } from "./files.js";
import { nativeMachine } from "./machine.js";
import { nativeNetwork } from "./network.js";
import { nativeProcess } from "./process.js";
import { nativeSignals, takeOverSignals } from "./signals.js";

export function startNativeHost(): Host {
  takeOverSignals();
  return {
    files: nativeFiles,
    process: nativeProcess,
    signals: nativeSignals,
    network: nativeNetwork,
    machine: nativeMachine,
  };
}
