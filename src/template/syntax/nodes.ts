/** What the parser makes. Offsets count bytes from the start of the input. */
import type { Filter } from "../filters/table.js";
import type { Operator } from "../values/operators.js";

export interface FilterCall {
  readonly filter: Filter;
  readonly argument: string;
}

/** Text and placeholders in turn. It starts and ends with text, which may be empty. */
export class Word {
  readonly texts: Buffer[] = [];
  readonly placeholders: Placeholder[] = [];
}

export class Placeholder {
  readonly start: number;
  readonly name: string;
  end = 0;
  /** `${!N}`: the variable to use is the one that N's value names. */
  indirect = false;
  operator: Operator | undefined = undefined;
  readonly operands: Word[] = [];
  readonly filters: FilterCall[] = [];

  constructor(start: number, name: string) {
    this.start = start;
    this.name = name;
  }
}

export type Keyword = "if" | "elif" | "else" | "end" | "for" | "include";

/** `${@keyword ...}`. Which of the other fields count depends on the keyword. */
export class Tag {
  readonly start: number;
  readonly keyword: Keyword;
  /** False if it was reported as wrong. It still opens or closes its block, to spare more errors. */
  valid = true;
  /** The variable that is tested or looped over, or the prefix of a `PREFIX_*` loop. */
  name = "";
  negated = false;
  comparand: Word | undefined = undefined;
  /** The item of a list, or the key and value of a prefix loop. */
  readonly loopNames: string[] = [];
  split: Word | undefined = undefined;
  join: Word | undefined = undefined;
  path = "";

  constructor(start: number, keyword: Keyword) {
    this.start = start;
    this.keyword = keyword;
  }
}
