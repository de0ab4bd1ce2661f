import { main } from "../cli/main.js";
import { nodeHost } from "../host/node/host.js";
import { takeOverSignals } from "../host/node/signals.js";

takeOverSignals();
void main(nodeHost).then((status) => process.exit(status));
