import { TEMPLATE_LIMIT } from "../../base/limits.js";
import { isBelow, joinPath, orDot, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { failureOf, SystemError } from "../../host/errors.js";
import { readFile } from "../../host/io.js";
import type { Includer } from "../../template/render/context.js";
import { bufferTemplate, type Template } from "../../template/render/template.js";
import type { JobContext } from "./job-context.js";

/** Finds the includes of one template, and holds each for as long as that is being rendered. */
export function includerFor(
  context: JobContext,
  root: string,
  top: Template,
  topPath: string,
): Includer {
  let includes: Includes | undefined;
  return (from, path) => {
    const found = includes ?? new Includes(context, root, top, topPath);
    includes = found;
    return found.find(from, path);
  };
}

class Includes {
  private readonly context: JobContext;
  private readonly root: string;
  private readonly byPath = new Map<string, Template>();
  private readonly byRealPath = new Map<string, Template>();
  /** Each template's path, by the name that it has in messages. */
  private readonly paths = new Map<string, string>();

  constructor(context: JobContext, root: string, top: Template, topPath: string) {
    this.context = context;
    this.root = root;
    this.paths.set(top.document.name, topPath);
    failureOf(() => {
      this.byRealPath.set(context.inputs.realPath(topPath), top);
    });
  }

  find(from: Template, written: string): Template {
    const path = joinPath(parentOf(this.paths.get(from.document.name)!), written);
    try {
      const template = this.byPath.get(path) ?? this.load(path, written);
      this.byPath.set(path, template);
      return template;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      const cause = error.messageFor(this.context.labels.show(path));
      throw new Refusal("invalid-include", `cannot include ${written}: ${cause}`, error.code);
    }
  }

  private load(path: string, written: string): Template {
    const { inputs, labels, render } = this.context;
    const real = inputs.realPath(path);
    if (!isBelow(real, inputs.realPath(orDot(this.root)))) {
      throw new Refusal(
        "invalid-include",
        `cannot include ${written}: it is outside the source directory ${labels.show(orDot(this.root))}`,
      );
    }
    if (inputs.stat(path)?.kind !== "file") {
      throw new Refusal("invalid-include", `cannot include ${written}: it is not a regular file`);
    }
    const known = this.byRealPath.get(real);
    if (known !== undefined) return known;
    const label = labels.show(path);
    const template = bufferTemplate(label, readFile(inputs, path, TEMPLATE_LIMIT), render.report);
    this.paths.set(label, path);
    this.byRealPath.set(real, template);
    return template;
  }
}
