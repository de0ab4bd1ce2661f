// What several tables work on. Each function writes its input once, and gives its name.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { dir, write } from "./measure.js";

export const T = resolve("dist/tmplexec");
export const PIECE =
  `server_name \${HOST};\nlisten \${PORT};\n${"location / { proxy_pass http://backend; }\n".repeat(8)}`.padEnd(
    399,
    "#",
  ) + "\n";

export const repeat = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");

export function file(name, content) {
  write(name, content);
  return name;
}

export function tree(name, count, pathOf, content) {
  if (existsSync(join(dir, name))) return name;
  for (let i = 0; i < count; i++) write(`${name}/${pathOf(i)}`, content);
  return name;
}

const inThousands = (i) => `${Math.floor(i / 1000) || "."}/${i}.conf.tmpl`;

export const templates = (count) => tree(`t${count}`, count, inThousands, PIECE.repeat(5));
export const volume = (count) => tree(`volume${count}`, count, inThousands, "");
export const bigTemplate = () => file("big.tmpl", PIECE.repeat(160_000));
export const OWNER = `${process.getuid()}:${process.getgid()}`;

export const jsonKeys = (count, value = "value") =>
  JSON.stringify(
    Object.fromEntries(Array.from({ length: count }, (_, i) => [`key_${i}`, `${value} ${i}`])),
    null,
    2,
  );
