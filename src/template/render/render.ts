/** Renders one template into one output. Nothing here touches the disk. */
import { Builder } from "../../base/builder.js";
import { OUTPUT_LIMIT } from "../../base/limits.js";
import { type Drain, Output } from "../../base/output.js";
import { Refusal } from "../../base/refusal.js";
import { encodeUtf16 } from "../../base/utf16.js";
import type { Includer, RenderContext, Rendering } from "./context.js";
import { escaperFor } from "../escape/formats.js";
import { Pass } from "./pass.js";
import { Scope } from "../evaluate/scope.js";
import { readSelfVariables } from "./self-vars.js";
import { bufferTemplate, type Template } from "./template.js";
import { Writer } from "../escape/writer.js";

/** `formatName` is a file name whose ending picks the escaping, or "" for none. */
export function render(
  context: RenderContext,
  template: Template,
  includer: Includer,
  formatName: string,
  drain: Drain,
): void {
  const isUtf16 = template.encoding !== "bytes";
  const output = new Output(
    context.buffer,
    isUtf16 ? encodeUtf16(drain, template.encoding) : drain,
  );
  const escaper = formatName === "" ? undefined : escaperFor(formatName, output);
  const { input } = template.document;
  const { memo, usage, selfVarsMark } = context;
  const isPlain =
    memo.isUsable &&
    escaper === undefined &&
    !isUtf16 &&
    usage === undefined &&
    selfVarsMark === "";
  // In a tree of like templates, most are done here, with no parser set up at all.
  input.reveal(0);
  if (isPlain && memo.replay(input, 0, 0, output) === input.size) {
    output.write(input.window, memo.written, input.size);
    output.flush();
    return;
  }
  const rendering: Rendering = {
    context,
    includer,
    scope: new Scope(context.variables),
    output,
    writer: escaper ?? new Writer(output),
    escapes: escaper !== undefined,
    isUtf16,
    isPlain,
    chain: [],
    included: [],
    turns: 0,
    halted: false,
  };
  try {
    if (selfVarsMark !== "") readSelfVariables(input, selfVarsMark, rendering.scope);
    new Pass(rendering, template, true).run(isPlain ? memo.written : 0);
    rendering.writer.finish();
  } finally {
    template.document.locateMarks();
    for (const part of rendering.included) part.document.locateMarks();
  }
}

/** Renders text that is not a file, such as an argument. It can include nothing. */
export function renderBytes(context: RenderContext, name: string, text: Buffer): Buffer {
  const result = new Builder(OUTPUT_LIMIT);
  const includer = (): Template => {
    throw new Refusal("invalid-include", "@include works only in a file");
  };
  context.report.attempt(name, "render", () => {
    const template = bufferTemplate(name, text, context.report);
    render(context, template, includer, "", (chunk) => result.add(chunk));
  });
  return result.view();
}
