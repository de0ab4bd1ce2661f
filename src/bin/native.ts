import { main } from "../cli/main.js";
import { startNativeHost } from "../host/native/host.js";

void main(startNativeHost()).then((status) => {
  process.exit(status);
});
