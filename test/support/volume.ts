import {
  existsSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";

let updates = 0;

/** Makes or updates a ConfigMap or Secret volume, in the kubelet's own order of steps. */
export function updateVolume(path, files) {
  const version = `..2026_01_02_03_04_05.${process.pid}${++updates}`;
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(`${path}/${version}/${name}`), { recursive: true });
    writeFileSync(`${path}/${version}/${name}`, content);
  }
  const old = existsSync(`${path}/..data`) ? readlinkSync(`${path}/..data`) : undefined;
  symlinkSync(version, `${path}/..data_tmp`);
  renameSync(`${path}/..data_tmp`, `${path}/..data`);
  const keys = readdirSync(`${path}/${version}`);
  const links = readdirSync(path).filter((name) => !name.startsWith(".."));
  for (const key of keys) if (!links.includes(key)) symlinkSync(`..data/${key}`, `${path}/${key}`);
  for (const link of links) if (!keys.includes(link)) rmSync(`${path}/${link}`);
  if (old !== undefined) rmSync(`${path}/${old}`, { recursive: true });
}
