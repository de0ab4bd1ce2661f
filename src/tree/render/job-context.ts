import { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import type { Host } from "../../host/host.js";
import type { VariableCollector } from "../../template/render/collector.js";
import { createContext, type RenderContext } from "../../template/render/context.js";
import type { LinkResolver } from "../disk/links.js";
import type { OutputConflicts } from "../find/conflicts.js";
import type { PathLabels } from "../labels.js";
import type { TreeSettings } from "../settings.js";
import type { Stage } from "../write/stage.js";
import type { Findings } from "./preview.js";
import { OnlyCheck } from "./only-check.js";

/** `checked` is an output that was neither written nor compared with the disk. */
export type Outcome =
  "written" | "unchanged" | "skipped" | "checked" | "would change" | "would be created";

/** What the jobs of one run share. */
export interface JobContext {
  readonly host: Host;
  readonly uid: number;
  /** The calls for templates, includes and copied files, and those for all that is written. */
  readonly inputs: FileSystem;
  readonly outputs: FileSystem;
  readonly settings: TreeSettings;
  readonly render: RenderContext;
  readonly labels: PathLabels;
  readonly links: LinkResolver;
  readonly conflicts: OutputConflicts;
  /** Undefined in a check. */
  readonly stage: Stage | undefined;
  /** Only in a check that compares its outputs with the disk. */
  readonly findings: Findings | undefined;
  /** The outputs that `@once` writes only at the first start. */
  readonly writtenOnce: Set<string>;
  readonly only: OnlyCheck;
  /** Scratch space for the template. */
  readonly window: Buffer;
}

/** For reading templates a second time. It writes nothing, and its report is never shown. */
export function withoutMessages(
  context: JobContext,
  collector: VariableCollector | undefined,
): JobContext {
  const { syntax, variables, selfVarsMark, pathExists } = context.render;
  const render = createContext(syntax, variables, new Report());
  render.selfVarsMark = selfVarsMark;
  render.pathExists = pathExists;
  render.collector = collector;
  return { ...context, render, stage: undefined, only: new OnlyCheck(render) };
}
