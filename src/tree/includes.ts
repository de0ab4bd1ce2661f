import { TEMPLATE_LIMIT } from "../base/limits.js";
import { isBelow, joinPath, orDot, parentOf } from "../base/paths.js";
import { Refusal } from "../base/refusal.js";
import type { Report } from "../diagnostics/report.js";
import { SystemError } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import { readFile } from "../host/io.js";
import type { Includer } from "../template/render/context.js";
import { bufferTemplate, type Template } from "../template/render/template.js";

/** Finds the includes of one template, and holds each for as long as that is being rendered. */
export function includerFor(
  files: FileSystem,
  root: string,
  top: Template,
  report: Report,
): Includer {
  let includes: Includes | undefined;
  return (from, path) => {
    const found = includes ?? new Includes(files, root, top, report);
    includes = found;
    return found.find(from, path);
  };
}

class Includes {
  private readonly files: FileSystem;
  private readonly root: string;
  private readonly top: Template;
  private readonly report: Report;
  private readonly byPath = new Map<string, Template>();
  private readonly byRealPath = new Map<string, Template>();

  constructor(files: FileSystem, root: string, top: Template, report: Report) {
    this.files = files;
    this.root = root;
    this.top = top;
    this.report = report;
  }

  find(from: Template, written: string): Template {
    const path = joinPath(parentOf(from.document.name), written);
    try {
      const template = this.byPath.get(path) ?? this.load(path, written);
      this.byPath.set(path, template);
      return template;
    } catch (error) {
      if (error instanceof SystemError)
        throw new Refusal("invalid-include", `cannot include ${written}: ${error.message}`);
      throw error;
    }
  }

  private load(path: string, written: string): Template {
    const { files, top } = this;
    const real = files.realPath(path);
    if (!isBelow(real, files.realPath(orDot(this.root)))) {
      throw new Refusal(
        "invalid-include",
        `cannot include ${written}: it is outside the source directory ${orDot(this.root)}`,
      );
    }
    if (files.stat(path)?.kind !== "file") {
      throw new Refusal("invalid-include", `cannot include ${written}: it is not a regular file`);
    }
    if (files.stat(top.document.name) !== undefined && files.realPath(top.document.name) === real)
      return top;
    const template =
      this.byRealPath.get(real) ??
      bufferTemplate(path, readFile(files, path, TEMPLATE_LIMIT), this.report);
    this.byRealPath.set(real, template);
    return template;
  }
}
