/** Fills the store from every source, lowest first, so that env files can refer to the others. */
import { type Limit, VALUE_LIMIT, VARIABLES_FILE_LIMIT } from "../base/limits.js";
import { joinPath } from "../base/paths.js";
import { toBytes } from "../base/text.js";
import type { Report } from "../diagnostics/report.js";
import type { FileSystem } from "../host/file-system.js";
import { readFile } from "../host/io.js";
import type { UndefinedMode } from "../template/syntax/syntax.js";
import type { EnvTarget } from "./env-file.js";
import { type EnvFormat, readEnvFile } from "./formats.js";
import { listSecrets } from "./secrets.js";
import {
  ENV_FILE_RANK,
  type Origin,
  OVERRIDE_RANK,
  SECRETS_RANK,
  SET_RANK,
  Store,
  VARS_RANK,
} from "./store.js";
import { readVarsFile } from "./vars-file.js";

export interface EnvFileSetting {
  readonly path: string;
  readonly isOptional: boolean;
}

/** One `--set` or `--set-file`. */
export interface Assignment {
  readonly name: string;
  /** The value, or the file's path. */
  readonly text: string;
  readonly isFile: boolean;
}

export interface VariableSettings {
  envFiles: EnvFileSetting[];
  envFormat: EnvFormat;
  override: boolean;
  assignments: Assignment[];
  secretFiles: boolean;
  secretsDirectories: string[];
  varsFiles: string[];
}

const SET: Origin = { label: "--set", rank: SET_RANK, exported: true };
const SET_FILE: Origin = { label: "--set-file", rank: SET_RANK, exported: false };

export function defaultVariableSettings(): VariableSettings {
  return {
    envFiles: [],
    envFormat: "compose",
    override: false,
    assignments: [],
    secretFiles: false,
    secretsDirectories: [],
    varsFiles: [],
  };
}

/** The variables that are known before any file is read. */
export function variablesAtHand(
  files: FileSystem,
  environment: string[],
  settings: VariableSettings,
): Store {
  const store = new Store(files, environment, settings.secretFiles);
  for (const { name, text, isFile } of settings.assignments) {
    if (!isFile) store.define(name, toBytes(text), SET);
  }
  return store;
}

export async function loadVariables(
  files: FileSystem,
  environment: string[],
  settings: VariableSettings,
  undefinedMode: UndefinedMode,
  report: Report,
): Promise<Store> {
  const store = new Store(files, environment, settings.secretFiles);
  const read = (
    path: string,
    what: string,
    limit: Limit,
    isOptional: boolean,
  ): Buffer | undefined => {
    let content: Buffer | undefined;
    report.attempt(path, `read ${what}`, () => {
      if (!isOptional || files.stat(path) !== undefined) content = readFile(files, path, limit);
    });
    return content;
  };
  for (const { name, text, isFile } of settings.assignments) {
    const value = isFile ? read(text, `the value of ${name}`, VALUE_LIMIT, false) : toBytes(text);
    if (value !== undefined) store.define(name, value, isFile ? SET_FILE : SET);
  }
  for (const directory of settings.secretsDirectories) {
    const origin = { label: `--secrets-dir ${directory}`, rank: SECRETS_RANK, exported: false };
    report.attempt(directory, "read the secrets directory", () => {
      for (const name of listSecrets(files, directory))
        store.defineSecret(name, joinPath(directory, name), origin);
    });
  }
  for (const path of settings.varsFiles) {
    const content = read(path, "the --vars file", VARIABLES_FILE_LIMIT, false);
    if (content === undefined) continue;
    const origin = { label: path, rank: VARS_RANK, exported: false };
    const values = await readVarsFile(path, content, report);
    values.forEach((value, name) => store.define(name, toBytes(value), origin));
  }
  for (const { path, isOptional } of settings.envFiles) {
    const content = read(path, "the env file", VARIABLES_FILE_LIMIT, isOptional);
    if (content === undefined) continue;
    const origin = {
      label: path,
      rank: settings.override ? OVERRIDE_RANK : ENV_FILE_RANK,
      exported: true,
    };
    await readEnvFile(
      path,
      content,
      settings.envFormat,
      envTarget(store, origin, undefinedMode),
      report,
    );
  }
  return store;
}

export function envTarget(store: Store, origin: Origin, undefinedMode: UndefinedMode): EnvTarget {
  return {
    variables: store.asVariables(),
    undefinedMode,
    inherited: (name) => store.inherited(name),
    define: (name, value) => store.define(name, value, origin),
  };
}
