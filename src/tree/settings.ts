import type { Owner } from "../trust/rights.js";

/** As a source, stdin; as a destination, stdout. */
export const STDIO = "-";
export const KEEP_MODE = -1;

/** A piece of a path. What came from a value is never a glob. */
export interface PathPart {
  readonly text: string;
  readonly isValue: boolean;
}

/** A source that is already split from its destination, and whose placeholders are expanded. */
export interface ExpandedSource {
  readonly parts: PathPart[];
  /** "" if it has none of its own. */
  readonly destination: string;
  /** The two as they were written, which is how messages show them. */
  readonly label: string;
  readonly destinationLabel: string;
}

export interface TreeSettings {
  /** Each is `SOURCE` or `SOURCE:DEST`, as written. */
  sources: string[];
  /** What those that hold placeholders stand for, by their index in `sources`. */
  expandedSources: Map<number, ExpandedSource>;
  /** "" renders in place. */
  out: string;
  /** `out` as it was written, or "" if that is the same. */
  outLabel: string;
  suffix: string;
  excludes: string[];
  copy: boolean;
  allowEmpty: boolean;
  mode: number;
  rewrite: boolean;
  /** The suffix of `--backup`, or "". */
  backup: string;
  autoEscape: boolean;
  /** Who is to own what the run creates, for `--user`. */
  owner: Owner | undefined;
}

export function defaultTreeSettings(): TreeSettings {
  return {
    sources: [],
    expandedSources: new Map<number, ExpandedSource>(),
    out: "",
    outLabel: "",
    suffix: ".tmpl",
    excludes: [],
    copy: false,
    allowEmpty: false,
    mode: KEEP_MODE,
    rewrite: false,
    backup: "",
    autoEscape: false,
    owner: undefined,
  };
}
