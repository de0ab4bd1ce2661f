import type { Report } from "../diagnostics/report.js";
import { readCompose } from "./compose.js";
import { readDotenv } from "./dotenv.js";
import { EnvFile, type EnvTarget } from "./env-file.js";
import { readRaw } from "./raw.js";
import { openTextFile } from "./text-file.js";

export type EnvFormat = "compose" | "raw" | "dotenv";

export const ENV_FORMATS: EnvFormat[] = ["compose", "raw", "dotenv"];

export async function readEnvFile(
  name: string,
  content: Buffer,
  format: EnvFormat,
  target: EnvTarget,
  report: Report,
): Promise<void> {
  const document = openTextFile(name, content, report);
  if (document === undefined) {
    target.loseAll();
    return;
  }
  const file = new EnvFile(document, target, report);
  if (format === "dotenv") await readDotenv(file);
  else if (format === "compose") readCompose(file);
  else readRaw(file);
  document.locateMarks();
}
