import { main } from "../cli/main.js";
import { nodeHost } from "../host/node/host.js";

void main(nodeHost).then((status) => process.exit(status));
