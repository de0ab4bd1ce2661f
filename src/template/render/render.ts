/** Renders one template into one output. Nothing here touches the disk. */
import { type Drain, Output } from "../../base/output.js";
import { CHUNK_SIZE } from "../../base/spool.js";
import { NO_BYTES } from "../../base/text.js";
import { encodeUtf16 } from "../../base/utf16.js";
import { escaperFor } from "../escape/formats.js";
import { Writer } from "../escape/writer.js";
import { Scope } from "../evaluate/scope.js";
import { hasCustomDelimiters } from "../syntax/syntax.js";
import type { Disposition } from "../tags/statement.js";
import { type Includer, isObserved, type RenderContext } from "./context.js";
import { FastPath } from "./fast-path.js";
import { FileEmitter } from "./file-emitter.js";
import { OutputState } from "./output-state.js";
import { renderAll } from "./render-all.js";
import { readSelfVariables } from "./self-vars.js";
import type { Template } from "./template.js";

export type { Disposition };

export type MergeWriter = (output: Output) => Writer;

export interface Destination {
  /** The output's name, whose ending tells its format. */
  readonly name: string;
  readonly autoEscape: boolean;
  readonly drain: Drain;
  /** Asked by `@once`. */
  readonly exists: () => boolean;
  /** Given if the rendering is to be merged, which its `@merge` has asked for. */
  readonly mergeWriter: MergeWriter | undefined;
}

/** One output is written at a time, so all share this. */
let scratch: Buffer = NO_BYTES;

/** Unless the result is "write", it stopped early, and what the drain has got is to be dropped. */
export function renderTo(
  context: RenderContext,
  template: Template,
  includer: Includer,
  destination: Destination,
): Disposition {
  const { syntax, variables, selfVarsMark } = context;
  const { input } = template.document;
  const { drain } = destination;
  const isUtf16 = template.encoding !== "bytes";
  if (scratch.length === 0) scratch = Buffer.alloc(CHUNK_SIZE);
  const output = new Output(scratch, isUtf16 ? encodeUtf16(drain, template.encoding) : drain);
  const guard = guardFor(destination, output);
  const isPlain =
    guard === undefined &&
    !isUtf16 &&
    !isObserved(context) &&
    selfVarsMark === "" &&
    !hasCustomDelimiters(syntax);
  const fastPath = isPlain ? new FastPath(syntax, variables, output) : undefined;
  const start = fastPath === undefined ? 0 : fastPath.run(input, 0, 0);
  // In a tree of simple templates, most are done here, with no parser set up at all.
  if (isPlain && start === input.size) {
    output.flush();
    template.hasPlaceholder = fastPath!.hasReplaced;
    return "write";
  }

  const emitter = new FileEmitter(guard ?? new Writer(output));
  emitter.guardsValues = guard !== undefined;
  emitter.isMerging = destination.mergeWriter !== undefined;
  emitter.isUtf16 = isUtf16;
  emitter.fastPath = fastPath;
  const state = new OutputState(context, new Scope(variables), emitter);
  state.includer = includer;
  state.exists = destination.exists;
  state.isMerging = emitter.isMerging;
  if (selfVarsMark !== "") readSelfVariables(input, selfVarsMark, state.scope);
  renderAll(state, template, start);
  if (fastPath !== undefined && fastPath.hasReplaced) template.hasPlaceholder = true;
  return state.disposition;
}

/** The writer that must see each value, if any must. */
function guardFor(destination: Destination, output: Output): Writer | undefined {
  const { name, autoEscape, mergeWriter } = destination;
  if (mergeWriter !== undefined) return mergeWriter(output);
  return autoEscape ? escaperFor(name, output) : undefined;
}
