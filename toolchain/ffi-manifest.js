// Prints scriptc's FFI manifest for the `declare function` lines of one TypeScript file.
import { readFileSync } from "node:fs";

const TYPES = { Uint8Array: "bytes", boolean: "bool" };
const ffiType = (type) => TYPES[type] ?? type;

const source = readFileSync(process.argv[2], "utf8");
const functions = [...source.matchAll(/declare function (\w+)\(([^)]*)\): (\w+);/g)].map(
  ([, name, parameters, returns]) => ({
    name,
    symbol: name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`),
    params: [...parameters.matchAll(/: (\w+)/g)].map(([, type]) => ffiType(type)),
    returns: ffiType(returns),
  }),
);
console.log(JSON.stringify({ ffi_format: 1, functions, libraries: [] }, null, 2));
