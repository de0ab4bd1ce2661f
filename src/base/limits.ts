import { Refusal } from "./refusal.js";

const MIB = 1024 * 1024;

export interface Limit {
  readonly max: number;
  readonly message: string;
}

export const NESTING_LIMIT = 64;
export const REPORT_LIMIT = 100;
/** Linux's MAX_ARG_STRLEN, which counts the name, the `=` and the closing NUL. */
export const KERNEL_STRING_LIMIT = 128 * 1024;

export const PLACEHOLDER_LIMIT = limit(MIB, "the placeholder is longer than the limit of 1 MiB");
export const VARIABLES_FILE_LIMIT = limit(16 * MIB, "the file is larger than the limit of 16 MiB");
export const EXPANDED_LIMIT = limit(16 * MIB, "the file's values expand past the limit of 16 MiB");
export const MERGE_LIMIT = limit(
  16 * MIB,
  "the output is larger than the limit of 16 MiB for a merge",
);
/** Past either of these, `--diff` says only that the files differ. */
export const DIFF_LIMIT = limit(32 * MIB, "the file is larger than the limit of 32 MiB for a diff");
export const DIFF_LINE_LIMIT = 1000000;
export const SCRIPT_LIMIT = limit(MIB, "the script is larger than the limit of 1 MiB");
export const SCRIPT_TURN_LIMIT = limit(
  100000,
  "the script takes more than the limit of 100,000 branches and loop turns",
);
export const VALUE_LIMIT = limit(256 * MIB, "the value is larger than the limit of 256 MiB");
export const TEMPLATE_LIMIT = limit(1024 * MIB, "the template is larger than the limit of 1 GiB");
export const OUTPUT_LIMIT = limit(2048 * MIB, "the output is larger than the limit of 2 GiB");
export const TURN_LIMIT = limit(
  1000000,
  "one output takes more than the limit of 1,000,000 loop turns and includes",
);

export function enforce(bound: Limit, amount: number): void {
  if (amount > bound.max) throw new Refusal("limit", bound.message);
}

export function nestingMessage(what: string): string {
  return `${what} are nested deeper than the limit of ${NESTING_LIMIT}`;
}

function limit(max: number, message: string): Limit {
  return { max, message };
}
