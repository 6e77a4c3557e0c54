import { byStart, type Edit, type FileEdit, type Span } from "./edits.js";
import { LineIndex } from "./lines.js";

/** Formatting and migration use `note`, `warning` and `error`. Lint uses `info`, `warning`, `bug` and `fatal`. */
export type Severity = "note" | "warning" | "error" | "info" | "bug" | "fatal";

export interface Diagnostic {
  readonly severity: Severity;
  /** Identifies the kind of diagnostic for programs. For the linter, it is the name of the check. */
  readonly code: string;
  readonly message: string;
  /** Lines and columns count from 1 in the user's file. The end is exclusive. */
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/**
 * A finding is a diagnostic that still has offsets in place of lines and columns. Every parser,
 * formatter step and check reports in this shape.
 */
export interface Finding {
  readonly at: Span;
  readonly message: string;
  /** The default severity is `error`. */
  readonly severity?: Severity;
  /** The default code is `syntax`. The linter puts the name of the check here. */
  readonly code?: string;
  readonly fix?: Fix | undefined;
  /** In a note that a query or a file was skipped, this is the part of the message that says why. */
  readonly skipReason?: string;
  /**
   * The names and values that the message repeats from outside `at`, such as another label. In a
   * template, the finding is dropped when an action writes a part of one of them.
   */
  readonly quotes?: readonly string[];
  /** The message that edition 1 shows, when its wording differs from `message`. */
  readonly firstMessage?: string | undefined;
}

/** The edits that correct a finding. They are made together or not at all. */
export interface Fix {
  /** An edit without a `path` is in the query of the finding's rule, and counts in that query. */
  readonly edits: readonly (Edit | FileEdit)[];
  /** Prints the query in the promtool style, whichever style is configured. */
  readonly usesPromtoolStyle?: boolean;
}

/** The span is copied, since `at` is often a whole node, which the cache could not save. */
export function finding(severity: Severity, code: string, at: Span, message: string): Finding {
  return { severity, code, message, at: { start: at.start, end: at.end } };
}

/** Findings that have the same key are reported once. */
export const keyOf = ({ at, code = "", message }: Finding): string =>
  `${at.start} ${code} ${message}`;

export const spanAt = (offset: number, length = 0): Span => ({
  start: offset,
  end: offset + length,
});

export function locate(text: string, findings: readonly Finding[]): Diagnostic[] {
  if (findings.length === 0) return [];
  const lines = new LineIndex(text);
  const inOrder = findings.toSorted((a, b) => byStart(a.at, b.at));
  return inOrder.map(({ severity = "error", code = "syntax", message, at }) => {
    const first = lines.positionAt(at.start);
    const last = lines.positionAt(Math.max(at.start, at.end));
    return { severity, code, message, ...first, endLine: last.line, endColumn: last.column };
  });
}

/** An error in the input, with its position. The library turns it into a diagnostic or a public error. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly at: Span,
    readonly code: "syntax" | "yaml" | "limit" | "internal" = "syntax",
  ) {
    super(message);
  }

  toFinding(): Finding {
    return finding("error", this.code, this.at, this.message);
  }
}

/** Returns the result of `read`, or the `SourceError` that it throws. Other errors are thrown on. */
export function attempt<T>(read: () => T): T | SourceError {
  try {
    return read();
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}

/** Builds the error for a failed safety check. `effect` completes the words "the result would". */
export const unsafeResult = (effect: string, offset: number): SourceError =>
  new SourceError(
    `the result would ${effect}, so nothing was changed; this is a bug in rulefmt, please report it`,
    spanAt(offset),
    "internal",
  );
