// Prints scriptc's FFI manifest for the `declare function` lines of some TypeScript files.
import { readFileSync } from "node:fs";

const TYPES = { Uint8Array: "bytes", boolean: "bool" };
const ffiType = (type) => TYPES[type] ?? type;

const source = process.argv
  .slice(2)
  .map((path) => readFileSync(path, "utf8"))
  .join("");
const functions = [...source.matchAll(/declare function (\w+)\(([^)]*)\): (\w+);/g)].map(
  ([, name, parameters, returns]) => ({
    name,
    symbol: name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`),
    params: [...parameters.matchAll(/: (\w+)/g)].map(([, type]) => ffiType(type)),
    returns: ffiType(returns),
  }),
);
console.log(JSON.stringify({ ffi_format: 1, functions, libraries: [] }, null, 2));
