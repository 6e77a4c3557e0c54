import type { Span } from "../text/edits.js";

export interface NamedText {
  readonly path: string;
  readonly text: string;
}

export interface Location {
  readonly file: NamedText;
  readonly at: Span;
}

/** A test speaks of its suite and of rule files, so each message carries its file. */
export interface Remark extends Location {
  readonly message: string;
  /** Lines to show below the place. */
  readonly details?: readonly string[];
}

/** Why a test does not pass. */
export interface Problem extends Remark {
  /**
   * `failure`: the rules do not do what the test expects. `invalid`: promtool would fail the test
   * because it cannot read a part of it. `limit`: we cannot tell what promtool would say.
   */
  readonly kind: "failure" | "invalid" | "limit";
  readonly notes?: readonly Remark[];
  /** For `--diff`: all alerts of the case, a label to a line. */
  readonly sides?: { readonly expected: string; readonly actual: string };
}

export const problem = (
  kind: Problem["kind"],
  { file, at }: Location,
  message: string,
): Problem => ({ kind, file, at, message });

/** Ends a test early. */
export class TestError extends Error {
  readonly problem: Problem;

  constructor(kind: Problem["kind"], location: Location, message: string) {
    super(message);
    this.problem = problem(kind, location, message);
  }
}
