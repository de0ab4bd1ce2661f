/** What differs between the native and Node builds. A failed call throws a `SystemError`. */
import type { FileSystem } from "./file-system.js";
import type { Machine } from "./machine.js";
import type { Network } from "./network.js";
import type { Process } from "./process.js";
import type { StopSignals } from "./signals.js";

export interface Host {
  readonly files: FileSystem;
  readonly process: Process;
  readonly signals: StopSignals;
  readonly network: Network;
  readonly machine: Machine;
}
