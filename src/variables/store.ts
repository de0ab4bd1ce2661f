import { Refusal } from "../base/refusal.js";
import { toBytes, toText } from "../base/text.js";
import { didYouMean } from "../diagnostics/suggest.js";
import type { FileSystem } from "../host/file-system.js";
import type { Variables } from "../template/evaluate/scope.js";
import { Environment, nameOfEntry } from "./environment.js";
import { readSecret } from "./secrets.js";

/** Precedence: a higher rank wins, and so does the later of two equals. */
export const VARS_RANK = 1;
export const ENV_FILE_RANK = 2;
export const SECRETS_RANK = 3;
export const ENVIRONMENT_RANK = 4;
export const OVERRIDE_RANK = 5;
export const SET_RANK = 6;

const FILE_SUFFIX = "_FILE";
/** With very many variables and errors, guessing at each would take longer than the run. */
const MOST_NAMES_COMPARED = 200000;

/** Where a group of variables comes from. */
export interface Origin {
  readonly label: string;
  readonly rank: number;
  /** Whether the command gets them too. */
  readonly exported: boolean;
}

export interface Variable {
  readonly name: string;
  readonly origin: Origin;
  /** Undefined until first used, when it is read from `source`. */
  value: Buffer | undefined;
  /** The value as a string, or for a secret its path. */
  readonly source: string;
  isUsed: boolean;
}

const ENVIRONMENT: Origin = { label: "the environment", rank: ENVIRONMENT_RANK, exported: true };

/** Every variable of a run, and which one wins for each name. */
export class Store {
  private readonly files: FileSystem;
  private readonly readsSecretFiles: boolean;
  private readonly environment: Environment;
  /** The variables of the environment that have been looked up. */
  private readonly inheritedVariables = new Map<string, Variable>();
  /** The winners among all the other sources, and among those that the command gets. */
  private readonly defined = new Map<string, Variable>();
  private readonly exported = new Map<string, Variable>();
  private readonly secretFiles = new Map<string, Variable>();
  private namesCompared = 0;

  constructor(files: FileSystem, entries: string[], readsSecretFiles: boolean) {
    this.files = files;
    this.environment = new Environment(entries);
    this.readsSecretFiles = readsSecretFiles;
  }

  define(name: string, value: Buffer, origin: Origin): void {
    this.add({ name, origin, value, source: "", isUsed: false });
  }

  /** A secret is read when first used, so one that no template needs may be unreadable. */
  defineSecret(name: string, path: string, origin: Origin): void {
    this.add(unread(name, origin, path));
  }

  inherited(name: string): Buffer | undefined {
    const variable = this.inheritedVariable(name);
    return variable === undefined ? undefined : this.read(variable);
  }

  asVariables(): Variables {
    return {
      get: (name) => this.get(name),
      has: (name) =>
        this.winner(name) !== undefined || (this.readsSecretFiles && this.secretPath(name) !== ""),
      names: () => this.names(),
      advice: (name) => this.advice(name),
    };
  }

  /** The winner for each name. */
  all(): Variable[] {
    const winners: Variable[] = [];
    for (const name of this.environment.names()) winners.push(this.winner(name)!);
    for (const variable of this.defined.values()) {
      if (this.environment.get(variable.name) === undefined) winners.push(variable);
    }
    for (const variable of this.secretFiles.values()) winners.push(variable);
    return winners;
  }

  /** The entries that we were given, in their order, changed only where something wins over them. */
  commandEnvironment(): string[] {
    if (this.exported.size === 0) return this.environment.entries;
    const entryOf = (variable: Variable): string =>
      `${variable.name}=${toText(this.read(variable))}`;
    const entries = this.environment.entries.map((entry) => {
      const variable = this.exported.get(nameOfEntry(entry!));
      return variable !== undefined && variable.origin.rank > ENVIRONMENT_RANK
        ? entryOf(variable)
        : entry;
    });
    for (const variable of this.exported.values()) {
      if (this.environment.get(variable.name) === undefined) entries.push(entryOf(variable));
    }
    return entries;
  }

  private add(variable: Variable): void {
    const outranks = (rival: Variable | undefined): boolean =>
      rival === undefined || variable.origin.rank >= rival.origin.rank;
    if (outranks(this.defined.get(variable.name))) this.defined.set(variable.name, variable);
    if (variable.origin.exported && outranks(this.exported.get(variable.name))) {
      this.exported.set(variable.name, variable);
    }
  }

  private winner(name: string): Variable | undefined {
    const variable = this.defined.size === 0 ? undefined : this.defined.get(name);
    if (variable !== undefined && variable.origin.rank > ENVIRONMENT_RANK) return variable;
    return this.inheritedVariable(name) ?? variable;
  }

  private inheritedVariable(name: string): Variable | undefined {
    const known = this.inheritedVariables.get(name);
    if (known !== undefined) return known;
    const value = this.environment.get(name);
    if (value === undefined) return undefined;
    const variable = unread(name, ENVIRONMENT, value);
    this.inheritedVariables.set(name, variable);
    return variable;
  }

  private get(name: string): Buffer | undefined {
    const variable = this.readsSecretFiles ? this.winnerOrSecretFile(name) : this.winner(name);
    if (variable === undefined) return undefined;
    variable.isUsed = true;
    return this.read(variable);
  }

  private winnerOrSecretFile(name: string): Variable | undefined {
    const variable = this.winner(name);
    const path = this.secretPath(name);
    if (path === "") return variable;
    if (variable !== undefined) {
      throw new Refusal(
        "secret",
        `both ${name} and ${name}${FILE_SUFFIX} are set; unset one of them`,
      );
    }
    const origin = {
      label: `the file that ${name}${FILE_SUFFIX} names`,
      rank: SECRETS_RANK,
      exported: false,
    };
    const secret = this.secretFiles.get(name) ?? unread(name, origin, path);
    this.secretFiles.set(name, secret);
    return secret;
  }

  /** What `NAME_FILE` holds, or "". */
  private secretPath(name: string): string {
    const variable = this.winner(name + FILE_SUFFIX);
    return variable === undefined ? "" : toText(this.read(variable));
  }

  private read(variable: Variable): Buffer {
    const known = variable.value;
    if (known !== undefined) return known;
    const { name, origin, source } = variable;
    const value =
      origin.rank === SECRETS_RANK
        ? readSecret(this.files, source, `${name} from ${origin.label}`)
        : toBytes(source);
    variable.value = value;
    return value;
  }

  private advice(name: string): string {
    if (!this.readsSecretFiles && this.winner(name + FILE_SUFFIX) !== undefined) {
      return ` (${name}${FILE_SUFFIX} is set; add --secret-files to read that file)`;
    }
    if (this.namesCompared > MOST_NAMES_COMPARED) return "";
    const names = this.names();
    this.namesCompared += names.length;
    return didYouMean(name, names);
  }

  private names(): string[] {
    return this.all().map((variable) => variable.name);
  }
}

function unread(name: string, origin: Origin, source: string): Variable {
  return { name, origin, value: undefined, source, isUsed: false };
}
