import { hostname } from "node:os";
import { fromUnicode } from "../../base/text.js";
import type { Machine } from "../machine.js";

export const nodeMachine: Machine = {
  hostName: () => fromUnicode(hostname()),
};
