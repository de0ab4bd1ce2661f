/** What `--check` and `--list-vars` do with the lines of a script that are not taken. */
import { Report } from "../../diagnostics/report.js";
import { VariableCollector } from "../../template/render/collector.js";
import type { Written } from "../../template/render/written.js";
import { STDIO } from "../../tree/settings.js";
import { Tree } from "../../tree/tree.js";
import { OptionExpander, PLAIN_EXPANSION } from "../expand/option-expander.js";
import { expandSources } from "../expand/sources.js";
import type { Script } from "../script/nodes.js";
import { survey } from "../script/survey.js";
import type { Settings } from "../settings.js";
import type { Plan } from "./plan.js";

/** As in a template's own branch: wrong syntax is an error, and the variables are optional. */
export async function coverUntaken(plan: Plan, script: Script, report: Report): Promise<void> {
  const { host, settings, mode, streams } = plan.invocation;
  const { files, variables } = plan.expander;
  if (mode.collector !== undefined) survey(script, variables, mode.collector, report);

  const isUntaken = ({ text }: Written): boolean =>
    text.split(":")[0]! !== STDIO && !settings.sources.some((source) => source.text === text);
  const untaken: Settings = {
    ...settings,
    sources: script.everything.sources.filter((source) => isUntaken(source!)),
    tree: { ...settings.tree, allowEmpty: true },
  };
  if (untaken.sources.length === 0) return;
  // Their paths may need variables that only their branch has.
  const quiet = new OptionExpander(files, variables, new Report(), PLAIN_EXPANSION);
  const context = plan.expander.context(settings.syntax);
  context.selfVarsMark = settings.selfVarsMark;
  context.collector = mode.collector ?? new VariableCollector();
  context.isTaken = false;
  const tree = new Tree(host, expandSources(untaken, undefined, quiet), context, streams, files);
  await tree.plan(() => false);
  await tree.check(() => {});
}
