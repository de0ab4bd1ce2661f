import { toUnicode } from "../../base/text.js";
import type { Network } from "../network.js";
import { codeOf } from "./files.js";

export const nodeNetwork: Network = {
  resolve: async (name) => {
    const { lookup } = await import("node:dns/promises");
    const answers = await lookup(toUnicode(name), { all: true }).catch(() => []);
    return answers.map((answer) => answer.address);
  },
  probeSocket: async (path) => {
    const { connect } = await import("node:net");
    return new Promise((resolve) => {
      const socket = connect({ path: toUnicode(path) }, () => socket.destroy());
      socket.on("error", (error) => resolve(codeOf(error))).on("close", () => resolve(""));
    });
  },
};
