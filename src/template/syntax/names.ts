/** The names of variables: which need quotes, and what the parser may ask about them. */
import { isNamePart, MINUS } from "../../base/ascii.js";
import type { Word } from "./nodes.js";
import { isName } from "./syntax.js";

const DOT = 0x2e;

export const FACTS =
  "sys.cpus, sys.memory_mb, sys.hostname, sys.ip, sys.resolvers, sys.uid, sys.gid, sys.random, sys.command";
/** The one fact that may be empty. */
export const COMMAND_FACT = "sys.command";

export function isFactName(name: string): boolean {
  return name.startsWith("sys.") && FACTS.split(", ").includes(name);
}

/** What the keys of a Kubernetes Secret are made of. */
export function isKeyPart(code: number): boolean {
  return isNamePart(code) || code === MINUS || code === DOT;
}

/** The name as a placeholder must write it. */
export function spellName(name: string): string {
  if (isName(name) || isFactName(name)) return name;
  let spelling = "";
  for (let i = 0; i < name.length; i++) {
    const index = '\n\r\t"\\'.indexOf(name.charAt(i));
    if (name.startsWith("${", i)) spelling += "$";
    spelling += index < 0 ? name.charAt(i) : `\\${'nrt"\\'.charAt(index)}`;
  }
  return `"${spelling}"`;
}

/** Under some options, whether text is a placeholder depends on which variables there are. */
export abstract class KnownNames {
  /** Whether the template itself defines it, in a loop or with `@set`. */
  abstract isOwn(name: string): boolean;
  abstract isSet(name: string): boolean;
  /** What a computed name comes to, or "" if that fails. It reports and assigns nothing. */
  abstract compute(name: Word): string;
}
