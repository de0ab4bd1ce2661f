import { main } from "../cli/main.js";
import { startNativeHost } from "../host/native/host.js";

async function start(): Promise<void> {
  process.exit(await main(startNativeHost()));
}

void start();
