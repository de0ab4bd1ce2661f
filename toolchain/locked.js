// The root's packages, whose versions are locked. Those of the same names beside this file are not,
// and that TypeScript has no parser to call.
import { createRequire } from "node:module";

const require = createRequire(new URL("../package.json", import.meta.url));
export const ts = require("typescript");
export const esbuild = require("esbuild");
