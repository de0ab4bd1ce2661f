/** The npm package's API. Its strings are ordinary Unicode, and its types stand on their own. */
import { Refusal } from "../base/refusal.js";
import { fromUnicode, toUnicode } from "../base/text.js";
import { formatDiagnostic, toPlain } from "../diagnostics/format.js";
import { Report } from "../diagnostics/report.js";
import type { Host } from "../host/host.js";
import { pathExists } from "../host/io.js";
import { nodeHost } from "../host/node/host.js";
import { createContext, type RenderContext } from "../template/render/context.js";
import { renderText } from "../template/render/text.js";
import { defaultSyntax, ESCAPES, namePattern, UNDEFINED_MODES } from "../template/syntax/syntax.js";
import type { Pattern } from "../template/values/pattern.js";
import { defaultTreeSettings } from "../tree/settings.js";
import { Tree } from "../tree/tree.js";
import { Facts } from "../variables/facts/facts.js";
import { ENV_FORMATS, readEnvFile } from "../variables/formats.js";
import { guardReading } from "../trust/reading.js";
import { envTarget } from "../variables/load.js";
import { Store } from "../variables/store.js";
import { ENV_FILE_RANK } from "../variables/variable.js";

/** `process.env` fits. */
export type Variables = Readonly<Record<string, string | undefined>>;

export interface Diagnostic {
  /** Null if it concerns no file. */
  file: string | null;
  /** Line and column count from 1, in characters. Null if it concerns a whole file. */
  line: number | null;
  column: number | null;
  severity: "error" | "warning";
  code: string;
  message: string;
}

/** Each is the command-line option of the same name. */
export interface RenderOptions {
  bare?: boolean;
  only?: readonly string[];
  undefined?: "error" | "empty" | "keep" | "ignore";
  noEmpty?: boolean;
  escape?: "dollar" | "backslash" | "none";
  leftDelim?: string;
  rightDelim?: string;
}

export interface EnvFileOptions {
  format?: "compose" | "raw" | "dotenv";
  undefined?: "error" | "empty" | "keep" | "ignore";
}

export interface TreeOptions extends RenderOptions {
  out?: string;
  suffix?: string;
  exclude?: readonly string[];
  copy?: boolean;
  allowEmpty?: boolean;
  autoEscape?: boolean;
}

export interface TreeResult {
  outputs: { template: string; output: string; changed: boolean }[];
  warnings: Diagnostic[];
}

/** Bad input. The message is what the command line would print. */
export class TmplexecError extends Error {
  override readonly name = "TmplexecError";
  readonly diagnostics: Diagnostic[];

  constructor(message: string, diagnostics: Diagnostic[]) {
    super(message);
    this.diagnostics = diagnostics;
  }
}

/** A library leaves its program's signals alone. */
const host: Host = {
  ...nodeHost,
  signals: { hold() {}, arrived: () => false, settle: () => Promise.resolve(), release() {} },
};

/** Renders a template that is a string. `@include` and `exists` need `renderTree`. */
export function render(
  template: string,
  variables: Variables,
  options: RenderOptions = {},
): string {
  const context = contextFor(variables, options);
  const result = renderText(context, "<template>", fromUnicode(template));
  conclude(context.report);
  return toUnicode(result.text);
}

/** The variables that an env file defines. `environment` is what its values can refer to. */
export async function parseEnvFile(
  content: string | Uint8Array,
  environment: Variables = {},
  options: EnvFileOptions = {},
): Promise<Record<string, string>> {
  const report = new Report();
  const format = choose("format", options.format ?? "compose", ENV_FORMATS);
  const mode = choose("undefined", options.undefined ?? "error", UNDEFINED_MODES);
  const origin = { label: "<env file>", rank: ENV_FILE_RANK, exported: true };
  const target = envTarget(storeOf(environment), origin, mode);
  const defined = new Map<string, string>();
  const define = (name: string, value: Buffer): void => {
    defined.set(toUnicode(name), value.toString());
    target.define(name, value);
  };
  await readEnvFile(origin.label, Buffer.from(content), format, { ...target, define }, report);
  conclude(report);
  return Object.fromEntries(defined);
}

/** Renders each `SOURCE[:DEST]` as the command line does: all outputs change, or none. */
export async function renderTree(
  sources: string | readonly string[],
  variables: Variables,
  options: TreeOptions = {},
): Promise<TreeResult> {
  const context = contextFor(variables, options);
  const guarded = guardReading(host, () => undefined);
  context.pathExists = (path) => pathExists(guarded.files, path);
  const defaults = defaultTreeSettings();
  const settings = {
    ...defaults,
    sources: [sources].flat().map(fromUnicode),
    out: fromUnicode(options.out ?? defaults.out),
    suffix: fromUnicode(options.suffix ?? defaults.suffix),
    excludes: (options.exclude ?? []).map(fromUnicode),
    copy: options.copy ?? defaults.copy,
    allowEmpty: options.allowEmpty ?? defaults.allowEmpty,
    autoEscape: options.autoEscape ?? defaults.autoEscape,
  };
  const outputs: TreeResult["outputs"] = [];
  const tree = new Tree(guarded, settings, context);
  await tree.plan(() => false);
  await tree.write((input, output, outcome) => {
    outputs.push({
      template: toUnicode(input),
      output: toUnicode(output),
      changed: outcome === "written",
    });
  });
  return { outputs, warnings: conclude(context.report) };
}

function contextFor(variables: Variables, options: RenderOptions): RenderContext {
  const defaults = defaultSyntax();
  const syntax = {
    ...defaults,
    bare: options.bare ?? defaults.bare,
    only: (options.only ?? []).map(patternOf),
    undefinedMode: choose(
      "undefined",
      options.undefined ?? defaults.undefinedMode,
      UNDEFINED_MODES,
    ),
    noEmpty: options.noEmpty ?? defaults.noEmpty,
    escape: choose("escape", options.escape ?? defaults.escape, ESCAPES),
    opener: fromUnicode(options.leftDelim ?? defaults.opener),
    closer: fromUnicode(options.rightDelim ?? defaults.closer),
  };
  if (syntax.opener === "" || syntax.closer === "")
    throw new TypeError("a delimiter cannot be empty");
  const store = storeOf(variables);
  store.facts = new Facts(host);
  return createContext(syntax, store.asVariables(), new Report());
}

function patternOf(glob: string): Pattern {
  try {
    return namePattern(fromUnicode(glob));
  } catch (error) {
    throw error instanceof Refusal ? new TypeError(`only: ${error.message}`) : error;
  }
}

function storeOf(variables: Variables): Store {
  const entries = Object.entries(variables).filter(([, value]) => value !== undefined);
  return new Store(
    host.files,
    entries.map(([name, value]) => fromUnicode(`${name}=${value}`)),
    false,
  );
}

function choose<T extends string>(option: string, value: T, choices: T[]): T {
  if (!choices.includes(value)) throw new TypeError(`${option} takes one of ${choices.join(", ")}`);
  return value;
}

/** Throws if there were errors, and returns the warnings otherwise. */
function conclude(report: Report): Diagnostic[] {
  const diagnostics = report.take();
  if (!report.failed()) return diagnostics.map(toPlain);
  const message = diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, false)).join("");
  throw new TmplexecError(toUnicode(message).trimEnd(), diagnostics.map(toPlain));
}
