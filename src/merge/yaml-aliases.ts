/** What YAML's aliases and `<<` share between the places of a file. */
import type { YamlNode } from "../formats/yaml.js";
import { WHOLE_TEMPLATE } from "./text-file.js";

export const SHARED = `an alias shares this value, so a change to it would show in two places; ${WHOLE_TEMPLATE}`;
export const THROUGH_ALIAS = `a key to set or remove is reached through an alias; ${WHOLE_TEMPLATE}`;

/** What a mapping gets through `<<`, where the first source that has a key wins. */
export function inheritedMembers(map: YamlNode): Map<string, YamlNode> {
  const members = new Map<string, YamlNode>();
  const seen = new Set<string>();
  const sources = map.children.filter((member) => member.isMergeKey());
  while (sources.length > 0) {
    const next = sources.pop()!;
    const source = next.target ?? next;
    const identity = `${source.kind}${source.start}`;
    if (seen.has(identity)) continue;
    seen.add(identity);
    for (let i = source.children.length - 1; i >= 0; i--) {
      const child = source.children[i]!;
      if (source.kind === "list" || child.isMergeKey()) sources.push(child);
      else if (!members.has(child.name())) members.set(child.name(), child);
    }
  }
  return members;
}

export function holdsAliased(node: YamlNode): boolean {
  return (
    node.isAliased ||
    node.children.some(
      (child) => holdsAliased(child!) || (child.key !== undefined && child.key.isAliased),
    )
  );
}
