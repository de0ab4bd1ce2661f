/** Fills the store from every source, lowest first, so that env files can refer to the others. */
import { type Limit, VALUE_LIMIT, VARIABLES_FILE_LIMIT } from "../base/limits.js";
import { joinPath } from "../base/paths.js";
import { toBytes } from "../base/text.js";
import { Report } from "../diagnostics/report.js";
import { failureOf } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import type { Written } from "../template/render/written.js";
import type { UndefinedMode } from "../template/syntax/syntax.js";
import type { EnvTarget } from "./env-file.js";
import { type EnvFormat, readEnvFile } from "./formats.js";
import { Pipes } from "./pipes.js";
import { listSecrets, SecretReader } from "./secrets.js";
import { type SecretListener, Store } from "./store.js";
import {
  ENV_FILE_RANK,
  type Origin,
  OVERRIDE_RANK,
  SECRETS_RANK,
  SET_RANK,
  Variable,
  VARS_RANK,
} from "./variable.js";
import { readVarsFile, type VarsTarget } from "./vars/file.js";

export interface EnvFileSetting {
  readonly path: Written;
  readonly isOptional: boolean;
}

/** One `--set` or `--set-file`. */
export interface Assignment {
  readonly name: string;
  /** The value, or the file's path. */
  readonly value: Written;
  readonly isFile: boolean;
}

/** Paths are as written, which is how messages show them: a placeholder in one gives a value. */
export interface VariableSettings {
  envFiles: EnvFileSetting[];
  envFormat: EnvFormat;
  override: boolean;
  assignments: Assignment[];
  secretFiles: boolean;
  secretsDirectories: Written[];
  varsFiles: Written[];
}

/** How a run reaches the files that its settings name. */
export interface SourceAccess {
  /** The real path. It is "" for a source to skip, and undefined once an error is reported. */
  readonly locate: (written: Written, option: string) => string | undefined;
  /** False for a file that the app could have written, if that matters to this run. */
  readonly isTrusted: (path: string) => boolean;
  readonly onAppsSecret: SecretListener;
  readonly pipes: Pipes;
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
  pipes: Pipes = new Pipes(),
): Store {
  const store = new Store(files, environment, settings.secretFiles);
  store.secrets = new SecretReader(files, pipes, new Report());
  for (const { name, value, isFile } of settings.assignments) {
    if (!isFile) store.add(new Variable(name, SET, toBytes(value.text)));
  }
  return store;
}

export async function loadVariables(
  files: FileSystem,
  environment: string[],
  settings: VariableSettings,
  undefinedMode: UndefinedMode,
  report: Report,
  access: SourceAccess,
): Promise<Store> {
  const store = new Store(files, environment, settings.secretFiles);
  store.secrets = new SecretReader(files, access.pipes, report);
  store.onAppsSecret = access.onAppsSecret;
  const loader = new Loader(files, store, access, report);
  for (const assignment of settings.assignments) loader.assign(assignment);
  for (const written of settings.secretsDirectories) loader.listSecrets(written);
  for (const written of settings.varsFiles) await loader.readVars(written);
  for (const envFile of settings.envFiles) await loader.readEnv(envFile, settings, undefinedMode);
  return store;
}

/** `untrustedFile` is the file's own name if the app could have written it. */
export function envTarget(
  store: Store,
  origin: Origin,
  undefinedMode: UndefinedMode,
  untrustedFile = "",
): EnvTarget {
  // A value is defined right after it is interpolated, so what is noticed in between is its own.
  let noticed = "";
  return {
    variables: store.asGuardedVariables((used) => {
      noticed = used.untrustedFile;
    }),
    undefinedMode,
    inherited: (name) => store.inherited(name),
    define: (name, value) => {
      const variable = new Variable(name, origin, value);
      variable.untrustedFile = untrustedFile === "" ? noticed : untrustedFile;
      noticed = "";
      store.add(variable);
    },
    stronger: (name) => {
      const winner = store.winner(name);
      return winner !== undefined && winner.origin.rank > origin.rank ? winner : undefined;
    },
    lose: (name) => {
      store.lostNames.add(name);
    },
    loseAll: () => {
      store.hasLostFile = true;
    },
  };
}

class Loader {
  private readonly files: FileSystem;
  private readonly store: Store;
  private readonly access: SourceAccess;
  private readonly report: Report;

  constructor(files: FileSystem, store: Store, access: SourceAccess, report: Report) {
    this.files = files;
    this.store = store;
    this.access = access;
    this.report = report;
  }

  assign({ name, value: written, isFile }: Assignment): void {
    const { text } = written;
    if (!isFile) return this.store.add(new Variable(name, SET, toBytes(text)));
    const path = this.access.locate(written, "--set-file") ?? "";
    const value = this.read(text, path, `the value of ${name}`, VALUE_LIMIT);
    if (value === undefined) this.store.lostNames.add(name);
    else this.store.add(new Variable(name, SET_FILE, value));
  }

  listSecrets(source: Written): void {
    const written = source.text;
    const directory = this.locate(source, "--secrets-dir");
    if (directory === "") return;
    const origin = { label: `--secrets-dir ${written}`, rank: SECRETS_RANK, exported: false };
    const isListed = this.report.attempt(written, "read the secrets directory", () => {
      for (const name of listSecrets(this.files, directory)) {
        const secret = new Variable(name, origin, undefined);
        secret.source = joinPath(directory, name);
        this.store.add(secret);
      }
    });
    if (!isListed) this.store.hasLostFile = true;
  }

  async readVars(source: Written): Promise<void> {
    const written = source.text;
    const store = this.store;
    const path = this.locate(source, "--vars");
    const content = this.readWhole(written, path, "the --vars file");
    if (content === undefined) return;
    const origin = { label: written, rank: VARS_RANK, exported: false };
    const untrustedFile = this.access.isTrusted(path) ? "" : written;
    const target: VarsTarget = {
      define: (name, value) => {
        const variable = new Variable(name, origin, undefined);
        variable.source = value;
        variable.untrustedFile = untrustedFile;
        store.add(variable);
      },
      loseAll: () => {
        store.hasLostFile = true;
      },
    };
    await readVarsFile(written, content, target, this.report);
  }

  async readEnv(
    { path: source, isOptional }: EnvFileSetting,
    settings: VariableSettings,
    undefinedMode: UndefinedMode,
  ): Promise<void> {
    const written = source.text;
    const path = this.locate(source, isOptional ? "--optional-env-file" : "--env-file");
    if (isOptional && this.isAbsent(path)) return;
    const content = this.readWhole(written, path, "the env file");
    if (content === undefined) return;
    const rank = settings.override ? OVERRIDE_RANK : ENV_FILE_RANK;
    const origin = { label: written, rank, exported: true };
    const untrustedFile = this.access.isTrusted(path) ? "" : written;
    const target = envTarget(this.store, origin, undefinedMode, untrustedFile);
    await readEnvFile(written, content, settings.envFormat, target, this.report);
  }

  /** The real path, or "" if there is nothing to read. */
  private locate(written: Written, option: string): string {
    const path = this.access.locate(written, option);
    if (path === undefined) this.store.hasLostFile = true;
    return path ?? "";
  }

  /** A path that cannot be examined is not absent: reading it gives the reason. */
  private isAbsent(path: string): boolean {
    let isAbsent = false;
    failureOf(() => {
      isAbsent = this.files.stat(path) === undefined;
    });
    return isAbsent;
  }

  /** For a file that may set any name. */
  private readWhole(written: string, path: string, what: string): Buffer | undefined {
    const content = this.read(written, path, what, VARIABLES_FILE_LIMIT);
    if (content === undefined && path !== "") this.store.hasLostFile = true;
    return content;
  }

  private read(written: string, path: string, what: string, limit: Limit): Buffer | undefined {
    let content: Buffer | undefined;
    if (path === "") return content;
    this.report.attempt(written, `read ${what}`, () => {
      content = this.access.pipes.read(this.files, path, limit);
    });
    return content;
  }
}
