import type { Output } from "../../base/output.js";
import { JsonWriter } from "./json.js";
import type { Writer } from "./writer.js";
import { XmlWriter } from "./xml.js";
import { YamlWriter } from "./yaml.js";

export type Format = "json" | "yaml" | "xml" | "toml" | "other";

export function formatOf(fileName: string): Format {
  const ending = fileName.slice(Math.max(0, fileName.lastIndexOf("."))).toLowerCase();
  if (ending === ".json") return "json";
  if (ending === ".yaml" || ending === ".yml") return "yaml";
  if (ending === ".xml") return "xml";
  return ending === ".toml" ? "toml" : "other";
}

/** The writer for a file of this name under `--auto-escape`, if its format is one that we know. */
export function escaperFor(fileName: string, output: Output): Writer | undefined {
  const format = formatOf(fileName);
  if (format === "json") return new JsonWriter(output);
  if (format === "yaml") return new YamlWriter(output);
  if (format === "xml") return new XmlWriter(output);
  return undefined;
}
