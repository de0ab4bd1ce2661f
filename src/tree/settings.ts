/** As a source, stdin; as a destination, stdout. */
export const STDIO = "-";
export const KEEP_MODE = -1;

export interface Owner {
  readonly uid: number;
  readonly gid: number;
}

export interface TreeSettings {
  /** Each is `SOURCE` or `SOURCE:DEST`. */
  sources: string[];
  /** "" renders in place. */
  out: string;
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
    out: "",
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
