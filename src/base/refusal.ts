/** The kinds of diagnostic. They appear in JSON reports, so a released code keeps its meaning. */
export type Code =
  | "undefined-variable"
  | "empty-variable"
  | "required-variable"
  | "invalid-placeholder"
  | "invalid-filter"
  | "invalid-value"
  | "invalid-block"
  | "invalid-include"
  | "unsafe-value"
  | "invalid-env-file"
  | "invalid-vars-file"
  | "bare-variable"
  | "filter-in-word"
  | "doubtful-placeholder"
  | "doubtful-condition"
  | "doubtful-value"
  | "doubtful-option"
  | "other-syntax"
  | "similar-name"
  | "hidden-value"
  | "invalid-output"
  | "template-error"
  | "merge"
  | "export"
  | "step"
  | "watch"
  | "encoding"
  | "secret"
  | "limit"
  | "source"
  | "output"
  | "io"
  | "user"
  | "trust"
  | "wait"
  | "command"
  | "usage"
  /** It only follows from an error that has been reported, so it is never shown. */
  | "consequence";

/** Bad input, thrown by code that does not know where it stands. The catcher adds the position. */
export class Refusal extends Error {
  readonly kind: Code;
  /** The name of the errno, if a system call is the cause. Else "". */
  readonly errno: string;

  constructor(kind: Code, message: string, errno = "") {
    super(message);
    this.kind = kind;
    this.errno = errno;
  }
}
