import type { Output } from "../../base/output.js";
import type { Writer } from "./writer.js";
import { JsonWriter } from "./json.js";
import { XmlWriter } from "./xml.js";
import { YamlWriter } from "./yaml.js";

/** The writer for a file of this name under `--auto-escape`, if its format is one that we know. */
export function escaperFor(fileName: string, output: Output): Writer | undefined {
  const ending = fileName.slice(Math.max(0, fileName.lastIndexOf("."))).toLowerCase();
  if (ending === ".json") return new JsonWriter(output);
  if (ending === ".yaml" || ending === ".yml") return new YamlWriter(output);
  if (ending === ".xml") return new XmlWriter(output);
  return undefined;
}
