/** From the file of `--script` to its lines and blocks. */
import { bufferInput } from "../../base/input.js";
import { SCRIPT_LIMIT } from "../../base/limits.js";
import { NO_BYTES } from "../../base/text.js";
import { detectEncoding } from "../../base/utf16.js";
import type { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import { readFile } from "../../host/io.js";
import { ANY_VARIABLES } from "../../template/render/text.js";
import type { Written } from "../../template/render/written.js";
import { openTextFile } from "../../variables/text-file.js";
import { isFileWait, parseWaitUrl } from "../../wait/target.js";
import { applyGiven } from "../arguments.js";
import type { CommandLine } from "../command-line.js";
import { hasPlaceholder } from "../expand/option-expander.js";
import { defaultSettings, type Settings } from "../settings.js";
import { Block, OptionLine, type Script, type ScriptNode } from "./nodes.js";
import { checkOrder } from "./order.js";
import { readNodes } from "./read.js";
import { schedule } from "./schedule.js";
import { survey } from "./survey.js";
import { ScriptText } from "./text.js";

/** `settings` are those without the script. Undefined if an error has been reported. */
export function openScript(
  files: FileSystem,
  commandLine: CommandLine,
  settings: Settings,
  report: Report,
): Script | undefined {
  const path = settings.script;
  const checkpoint = report.checkpoint();
  let content = NO_BYTES;
  report.attempt(path, "read the script", () => {
    content = readFile(files, path, SCRIPT_LIMIT);
  });
  const document = openTextFile(path, content, report);
  if (document === undefined || report.failedSince(checkpoint)) return undefined;

  const text = new ScriptText(path, document.input.window);
  const everything = defaultSettings();
  const script: Script = { text, nodes: readNodes(text, report), commandLine, everything };
  applyAll(script, script.nodes, everything, report);
  survey(script, ANY_VARIABLES, undefined, report);
  checkOrder(text, script.nodes, report);
  if (report.failedSince(checkpoint)) return undefined;

  const hasFileWait = everything.waits.concat(settings.waits).some((wait) => isFileWait(wait.text));
  schedule(text, script.nodes, hasFileWait);
  if (settings.check || everything.check) warnOfMark(content, text, report);
  return script;
}

/** So each value meets its option's checks, whether its branch is taken or not. */
function applyAll(script: Script, nodes: ScriptNode[], settings: Settings, report: Report): void {
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i]!;
    if (node instanceof Block) {
      for (const body of node.bodies) applyAll(script, body, settings, report);
    } else if (node instanceof OptionLine) {
      const option = node.option;
      const written = node.written(script.text);
      const problem = applyGiven({ option, written, spelling: option.name }, settings);
      if (problem !== "") script.text.error(node.valueStart, problem, report);
      if (option.name === "wait" && !hasPlaceholder(node.value)) checkUrl(written, report);
    }
  }
}

function checkUrl(written: Written, report: Report): void {
  report.within(written.position(), () => {
    report.attempt("", "wait", () => {
      parseWaitUrl(written.text, written.text);
    });
  });
}

function warnOfMark(content: Buffer, text: ScriptText, report: Report): void {
  const stored = bufferInput(content);
  if (stored.bomLength() === 0 && detectEncoding(stored) === "bytes") return;
  const problem = "the kernel will not run a file that starts with a byte order mark";
  report.within(text.positionAt(0), () =>
    report.warn("", "encoding", `${problem}; save it as UTF-8 without one`),
  );
}
