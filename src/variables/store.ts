import { Refusal } from "../base/refusal.js";
import { toBytes, toText } from "../base/text.js";
import { Report } from "../diagnostics/report.js";
import type { FileSystem } from "../host/file-system.js";
import type { Variables } from "../template/evaluate/scope.js";
import { COMMAND_FACT, isFactName } from "../template/syntax/names.js";
import { Environment, nameOfEntry } from "./environment.js";
import type { Facts } from "./facts/facts.js";
import { Pipes } from "./pipes.js";
import { SecretReader } from "./secrets.js";
import { suggestName } from "./suggestions.js";
import {
  ENVIRONMENT_RANK,
  EXPORT_RANK,
  FILE_SUFFIX,
  isEnvFile,
  OVERRIDE_RANK,
  SECRETS_RANK,
  Variable,
} from "./variable.js";

/** With very many variables and errors, guessing at each would take longer than the run. */
const MOST_NAMES_COMPARED = 200000;

/** Hears that the secret `name` is about to be read from the `path` that `pointer` holds. */
export type SecretListener = (name: string, pointer: Variable, path: string) => void;

/** Every variable of a run, and which one wins for each name. */
export class Store {
  /** They answer for a `sys.*` name that nothing else sets. */
  facts: Facts | undefined;
  secrets: SecretReader;
  /** For a path from a file that the app could have written. */
  onAppsSecret: SecretListener | undefined = undefined;
  readonly readsSecretFiles: boolean;
  /** The winners among the variables that the command gets on top of our environment. */
  readonly exported = new Map<string, Variable>();
  /** The `_FILE` names that the command does not get, because it gets the file's content. */
  readonly withheld = new Set<string>();
  /** What a file with an error might have set: these names, or any name at all. */
  readonly lostNames = new Set<string>();
  hasLostFile = false;
  /** The names that were asked for in vain. Only a check pays for keeping them. */
  readonly missedNames = new Set<string>();
  keepsMissedNames = false;
  /** The variables that lost to another one in `defined`. */
  private readonly outranked: Variable[] = [];
  /** For each name in a secrets directory, what messages call that directory. */
  private readonly secretsLabels = new Map<string, string>();
  private readonly environment: Environment;
  /** The winners among all sources but the environment. */
  private readonly defined = new Map<string, Variable>();
  /** The variables that have been found through `NAME_FILE`. */
  private readonly secretFiles = new Map<string, Variable>();
  /** The `_FILE` variables from such files, by the name of their secret. */
  private readonly appsPointers = new Map<string, Variable>();
  private namesCompared = 0;

  constructor(files: FileSystem, entries: string[], readsSecretFiles: boolean) {
    this.secrets = new SecretReader(files, new Pipes(), new Report());
    this.environment = new Environment(entries);
    this.readsSecretFiles = readsSecretFiles;
  }

  /** @hot */
  add(variable: Variable): void {
    const name = variable.name;
    const origin = variable.origin;
    const defined = this.defined;
    const rival = defined.get(name);
    const wins = rival === undefined || outranks(variable, rival);
    if (origin.rank === SECRETS_RANK) this.secretsLabels.set(name, origin.label);
    if (wins) defined.set(name, variable);
    if (rival !== undefined) this.outranked.push(wins ? rival : variable);
    if (origin.exported && outranks(variable, this.exported.get(name)))
      this.exported.set(name, variable);
  }

  asVariables(): Variables {
    return {
      get: (name) => this.get(name),
      has: (name) => this.has(name),
      names: () => this.names(),
      advice: (name) => this.advice(name),
    };
  }

  /** The same, but `notice` hears of each variable that is asked for and is not to be trusted. */
  asGuardedVariables(notice: (variable: Variable) => void): Variables {
    const check = (name: string): void => {
      const variable = this.secretFile(name) ?? this.winner(name);
      if (variable !== undefined && variable.untrustedFile !== "") notice(variable);
    };
    return {
      get: (name) => {
        check(name);
        return this.get(name);
      },
      has: (name) => {
        check(name);
        return this.has(name);
      },
      names: () => this.names(),
      advice: (name) => this.advice(name),
    };
  }

  /** Its value in the environment that we were given. */
  inherited(name: string): Buffer | undefined {
    const variable = this.environment.find(name);
    return variable === undefined ? undefined : this.read(variable);
  }

  /** The variable of that name with the highest rank. `NAME_FILE` plays no part. @hot */
  winner(name: string): Variable | undefined {
    if (this.defined.size === 0) return this.environment.find(name);
    const variable = this.defined.get(name);
    if (variable !== undefined && variable.origin.rank > ENVIRONMENT_RANK) return variable;
    return this.environment.find(name) ?? variable;
  }

  /** The variable that templates get. Refuses a name that is also set through `NAME_FILE`. @hot */
  find(name: string): Variable | undefined {
    const variable = this.winner(name);
    const secret = this.secretFile(name);
    if (secret === undefined) return variable;
    this.refuseRival(name, name + FILE_SUFFIX);
    this.secretFiles.set(name, secret);
    return secret;
  }

  /** `NAME=` is how Compose leaves a variable out, so an empty one is no rival to a file. */
  refuseRival(name: string, pointerName: string): void {
    const rival = this.winner(name);
    if (rival === undefined || this.read(rival).length === 0) return;
    throw new Refusal("secret", `both ${name} and ${pointerName} are set; unset one of them`);
  }

  /** A variable that holds the file which `pointer` names, or undefined if that is empty. */
  secretNamedBy(name: string, pointer: Variable): Variable | undefined {
    const path = toText(this.read(pointer));
    if (path === "") return undefined;
    const known = this.secretFiles.get(name);
    const label = `the file that ${pointer.name} names`;
    const secret =
      known !== undefined && known.source === path
        ? known
        : new Variable(name, { label, rank: SECRETS_RANK, exported: false }, undefined);
    secret.source = path;
    secret.untrustedFile = pointer.untrustedFile;
    if (pointer.untrustedFile !== "") this.appsPointers.set(name, pointer);
    return secret;
  }

  wasReadFromSecretFile(name: string): boolean {
    return this.secretFiles.has(name);
  }

  /** A secret is read when first used, so one that nothing needs may be unreadable. @hot */
  read(variable: Variable): Buffer {
    const known = variable.value;
    if (known !== undefined) return known;
    const { name, origin, source } = variable;
    const value =
      origin.rank === SECRETS_RANK
        ? this.readSecret(variable)
        : toBytes(source).subarray(origin.rank === ENVIRONMENT_RANK ? name.length + 1 : 0);
    variable.value = value;
    return value;
  }

  /** The names that have a winner. */
  definedNames(): string[] {
    const names = this.environment.names();
    for (const name of this.defined.keys()) {
      if (this.environment.find(name) === undefined) names.push(name);
    }
    return names;
  }

  /** The names that templates have had from a source which the command does not get. */
  unsharedNames(): string[] {
    const names: string[] = [];
    for (const variable of this.defined.values()) {
      if (variable.isUsed && !variable.origin.exported) names.push(variable.name);
    }
    return names;
  }

  /** For each name, the variable that templates have had or would get. */
  all(): Variable[] {
    const variables: Variable[] = [];
    for (const name of this.names()) {
      const winner = this.winner(name);
      const isExport = winner !== undefined && winner.origin.rank === EXPORT_RANK;
      variables.push(isExport ? winner : (this.secretFiles.get(name) ?? winner!));
    }
    return variables;
  }

  /** What the env files define, whether it wins or not. */
  envFileVariables(): Variable[] {
    const variables = this.outranked.slice();
    for (const variable of this.defined.values()) variables.push(variable);
    return variables.filter(({ origin }) => isEnvFile(origin!));
  }

  /** The variable of that name that the command gets. */
  commandVariable(name: string): Variable | undefined {
    const variable = this.exported.get(name);
    if (variable !== undefined && variable.origin.rank > ENVIRONMENT_RANK) return variable;
    return this.environment.find(name) ?? variable;
  }

  commandEnvironment(): string[] {
    return this.overlay(this.environment.entries, 0);
  }

  /** The entries in their order, with what is exported at `lowestRank` or above, where that wins. */
  overlay(given: string[], lowestRank: number): string[] {
    if (this.exported.size === 0 && this.withheld.size === 0) return given;
    const entries: string[] = [];
    const givenNames = new Set<string>();
    for (const entry of given) {
      const name = nameOfEntry(entry);
      const variable = this.exported.get(name);
      if (name !== entry) givenNames.add(name);
      if (this.withheld.has(name)) continue;
      const wins =
        variable !== undefined && variable.origin.rank >= Math.max(lowestRank, ENVIRONMENT_RANK);
      entries.push(wins ? this.entryOf(variable) : entry);
    }
    for (const variable of this.exported.values()) {
      const isLeftOut = givenNames.has(variable.name) || this.withheld.has(variable.name);
      if (!isLeftOut && variable.origin.rank >= lowestRank) entries.push(this.entryOf(variable));
    }
    return entries;
  }

  private readSecret({ name, origin, source, untrustedFile }: Variable): Buffer {
    const pointer = untrustedFile === "" ? undefined : this.appsPointers.get(name);
    const listener = this.onAppsSecret;
    if (pointer !== undefined && listener !== undefined) listener(name, pointer, source);
    const isValue = this.secretsLabels.get(name) !== origin.label;
    return this.secrets.read(source, `${name} from ${origin.label}`, isValue);
  }

  private entryOf(variable: Variable): string {
    return `${variable.name}=${toText(this.read(variable))}`;
  }

  /** @hot */
  private get(name: string): Buffer | undefined {
    const variable = this.readsSecretFiles ? this.find(name) : this.winner(name);
    if (variable !== undefined) {
      if (!variable.isUsed && this.secretsLabels.size > 0) this.checkHidesSecret(variable);
      variable.isUsed = true;
      return this.read(variable);
    }
    if (isFactName(name)) return this.fact(name);
    if (this.keepsMissedNames) this.missedNames.add(name);
    if (this.hasLostFile || (this.lostNames.size > 0 && this.lostNames.has(name)))
      throw new Refusal("consequence", "a file that might set this variable has an error");
    return undefined;
  }

  /** Compose makes `PW=` of `PW: ${PW}` where PW is unset. An empty `--set` is surely meant. */
  private checkHidesSecret(variable: Variable): void {
    const { name, origin } = variable;
    const directory = this.secretsLabels.get(name);
    if (origin.rank !== ENVIRONMENT_RANK && origin.rank !== OVERRIDE_RANK) return;
    if (directory === undefined || this.read(variable).length > 0) return;
    const problem = `${name} is empty in ${origin.label}, which hides the file in ${directory}`;
    const fix = `unset it there, or if it is meant to be empty, add --set ${name}=`;
    this.secrets.report.warn("", "hidden-value", `${problem}; ${fix}`);
  }

  private has(name: string): boolean {
    if (this.winner(name) !== undefined || this.secretFile(name) !== undefined) return true;
    return isFactName(name) && this.fact(name) !== undefined;
  }

  private fact(name: string): Buffer | undefined {
    const text = this.facts?.get(name) ?? "";
    const isKnown = text !== "" || (name === COMMAND_FACT && this.facts !== undefined);
    return isKnown ? toBytes(text) : undefined;
  }

  private secretFile(name: string): Variable | undefined {
    const pointer = this.readsSecretFiles ? this.winner(name + FILE_SUFFIX) : undefined;
    if (pointer === undefined || this.winner(name)?.origin.rank === EXPORT_RANK) return undefined;
    return this.secretNamedBy(name, pointer);
  }

  private names(): string[] {
    const names = this.definedNames();
    for (const name of this.secretFiles.keys()) {
      if (this.winner(name) === undefined) names.push(name);
    }
    return names;
  }

  private advice(name: string): string {
    if (isFactName(name)) return " (it cannot be found out here; add a :- default, or --set it)";
    if (!this.readsSecretFiles && this.winner(name + FILE_SUFFIX) !== undefined) {
      return ` (${name}${FILE_SUFFIX} is set; add --secret-files to read that file)`;
    }
    if (this.namesCompared > MOST_NAMES_COMPARED) return "";
    const names = this.names();
    this.namesCompared += names.length;
    return suggestName(name, names);
  }
}

/** @hot */
function outranks(variable: Variable, rival: Variable | undefined): boolean {
  return rival === undefined || variable.origin.rank >= rival.origin.rank;
}
