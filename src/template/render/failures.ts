/** What has gone wrong in a run's templates, for the hints that follow the errors. */
export class Failures {
  /** In order of first use. */
  readonly undefinedNames = new Set<string>();
  undefinedCount = 0;
  invalidCount = 0;
}
