/** Precedence: a higher rank wins, and so does the later of two equals. */
export const VARS_RANK = 1;
export const ENV_FILE_RANK = 2;
export const SECRETS_RANK = 3;
export const ENVIRONMENT_RANK = 4;
export const OVERRIDE_RANK = 5;
export const SET_RANK = 6;
export const EXPORT_RANK = 7;

export const FILE_SUFFIX = "_FILE";

/** Where a group of variables comes from. */
export interface Origin {
  readonly label: string;
  readonly rank: number;
  /** Whether the command gets them too. */
  readonly exported: boolean;
}

/** @hot */
export class Variable {
  readonly name: string;
  readonly origin: Origin;
  /** Undefined until first used, when it is read from `source`. */
  value: Buffer | undefined;
  /** The value as a string, a whole entry of the environment, or a secret's path. */
  source = "";
  /** The file that had a say in the value and that the app could have written, or "". */
  untrustedFile = "";
  isUsed = false;

  constructor(name: string, origin: Origin, value: Buffer | undefined) {
    this.name = name;
    this.origin = origin;
    this.value = value;
  }
}

export function isEnvFile({ rank }: Origin): boolean {
  return rank === ENV_FILE_RANK || rank === OVERRIDE_RANK;
}
