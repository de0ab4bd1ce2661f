import { nameOf } from "../../base/paths.js";
import { dialectOf } from "../../formats/key-lines.js";
import { Blocks, hasBlocks, hasSemicolons } from "./blocks.js";
import { Code, languageOf } from "./code.js";
import { Ini } from "./ini.js";
import type { Line } from "./line.js";
import { isOutline, Outline } from "./outline.js";
import { Php } from "./php.js";
import { Postfix } from "./postfix.js";
import { Properties } from "./properties.js";
import { Shape } from "./shape.js";
import { Ssh } from "./ssh.js";

/** The output's name decides first, and then the lines of both files. `wanted` shows no values. */
export function shapeOf(path: string, old: Line[], wanted: Line[], isJson: boolean): Shape {
  const name = nameOf(path);
  const dialect = dialectOf(path);
  if (dialect === "env") return new Shape();
  if (dialect === "properties") return new Properties();
  if (dialect === "ssh") return new Ssh();
  if (name === "main.cf" || name === "master.cf") return new Postfix();
  const language = isJson ? "JSON" : languageOf(old);
  if (language !== "") return new Code(language);

  const hasPools = path.includes("fpm") && name.endsWith(".conf") && !path.includes("nginx");
  const all = old.concat(wanted);
  const hasSections = all.some((line) => line.kind === "section");
  if (isPhpIni(path) || (hasPools && hasSections) || old.some((line) => line.text === "[PHP]")) {
    const php = new Php(old, wanted);
    php.hasPools = hasPools;
    return php;
  }
  const endsInSemicolons = !hasSections && hasSemicolons(all);
  if (endsInSemicolons || hasBlocks(all)) {
    const blocks = new Blocks(old, wanted);
    blocks.hasSemicolons = endsInSemicolons;
    return blocks;
  }
  if (!hasSections && isOutline(old, wanted)) return new Outline(old, wanted);
  const ini = new Ini(old, wanted);
  ini.joinsIndented = !name.endsWith(".cnf");
  return ini;
}

/** Such as `php.ini-production`, `docker-php-ext-gd.ini`, or any ini file in `/etc/php82/conf.d`. */
function isPhpIni(path: string): boolean {
  const name = nameOf(path);
  if (!name.includes(".ini")) return false;
  if (name === ".user.ini" || name.includes("php.") || name.includes("php-")) return true;
  return path.includes("etc/php") || (path.includes("php") && path.includes("conf.d/"));
}
