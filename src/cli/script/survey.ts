/** Looks at a script's lines whether they are taken or not: for their syntax, and for their variables. */
import { NO_BYTES } from "../../base/text.js";
import { Report } from "../../diagnostics/report.js";
import { type ListedVariable, VariableCollector } from "../../template/render/collector.js";
import { createContext, type RenderContext } from "../../template/render/context.js";
import { ANY_VARIABLES, renderText } from "../../template/render/text.js";
import { renderCommands } from "../../template/render/commands.js";
import { type Local, withLocals, type Written } from "../../template/render/written.js";
import type { Variables } from "../../template/evaluate/scope.js";
import { isName, optionSyntax } from "../../template/syntax/syntax.js";
import { placeholderFor } from "../../variables/suggestions.js";
import { spellsUrl } from "../expand/reloads.js";
import { Block, OptionLine, type Script, type ScriptNode } from "./nodes.js";

/** The variables that a text names, in any branch. */
export function variablesIn(written: Written): ListedVariable[] {
  const collector = new VariableCollector();
  renderText(untakenContext(written, ANY_VARIABLES, collector, new Report()), "", written.text);
  return collector.inOrderOfUse();
}

/** Reports wrong placeholders, tags and quotes. A collector hears of the variables, as optional ones. */
export function survey(
  script: Script,
  variables: Variables,
  collector: VariableCollector | undefined,
  report: Report,
): void {
  const visit = (nodes: ScriptNode[], outer: Map<string, Local>): void => {
    let locals = outer;
    for (let i = 0; i < nodes.length; i++) {
      const node = nodes[i]!;
      const written = node.written(script.text);
      written.line!.locals = locals;
      const context = untakenContext(written, variables, collector, report);
      if (collector !== undefined) collector.describeNext(node.description);
      if (node instanceof OptionLine) surveyLine(node, context);
      else renderText(context, "", written.text);
      if (collector !== undefined) collector.describeNext("");
      if (node instanceof Block) {
        for (const body of node.bodies) visit(body, withNames(locals, node.names));
        locals = withNames(locals, node.setNames);
      }
    }
  };
  visit(script.nodes, new Map<string, Local>());
}

function surveyLine({ option, value, isLiteral }: OptionLine, context: RenderContext): void {
  const isBareExport = option.name === "export" && isName(value);
  const isUrl = option.name === "reload" && spellsUrl(value);
  if (option.expands === "command" && !isUrl)
    renderCommands(context, "", value, option.name === "main");
  else if (isBareExport) renderText(context, "", placeholderFor(value));
  else if (!isLiteral && value.includes("${")) renderText(context, "", value);
}

function untakenContext(
  written: Written,
  variables: Variables,
  collector: VariableCollector | undefined,
  report: Report,
): RenderContext {
  const context = createContext(optionSyntax(false), variables, report);
  context.line = written.line;
  context.collector = collector;
  context.isTaken = false;
  return context;
}

function withNames(locals: Map<string, Local>, names: string[]): Map<string, Local> {
  const local: Local = { binding: { value: NO_BYTES }, sources: [] };
  return withLocals(
    locals,
    names,
    names.map(() => local),
  );
}
