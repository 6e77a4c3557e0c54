import type { Span } from "../text/edits.js";

export interface NamedText {
  readonly path: string;
  readonly text: string;
}

export interface Location {
  readonly file: NamedText;
  readonly at: Span;
}

/** A remark is a message with its own file, because it can be about the suite or about a rule file. */
export interface Remark extends Location {
  readonly message: string;
  /** These extra lines are printed below the source excerpt. */
  readonly details?: readonly string[];
}

/** A problem is a reason why a test does not pass. */
export interface Problem extends Remark {
  /**
   * `failure` means that the rules do not do what the test expects. `invalid` means that promtool
   * could not read a part of the test. `limit` means that rulefmt hit a limit and has no verdict.
   */
  readonly kind: "failure" | "invalid" | "limit";
  readonly notes?: readonly Remark[];
  /** These are the case's expected and actual alerts, one label to a line, for `--diff` to compare. */
  readonly sides?: { readonly expected: string; readonly actual: string };
}

export const problem = (
  kind: Problem["kind"],
  { file, at }: Location,
  message: string,
): Problem => ({ kind, file, at, message });

/** This error ends a test or one of its cases early, and its problem is reported. */
export class TestError extends Error {
  readonly problem: Problem;

  constructor(kind: Problem["kind"], location: Location, message: string) {
    super(message);
    this.problem = problem(kind, location, message);
  }
}
