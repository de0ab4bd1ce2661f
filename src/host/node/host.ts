import type { Host } from "../host.js";
import { nodeFiles } from "./files.js";
import { nodeMachine } from "./machine.js";
import { nodeNetwork } from "./network.js";
import { nodeProcess } from "./process.js";
import { nodeSignals } from "./signals.js";

export const nodeHost: Host = {
  files: nodeFiles,
  process: nodeProcess,
  signals: nodeSignals,
  network: nodeNetwork,
  machine: nodeMachine,
};
