import { byStart, type Span } from "./edits.js";
import { LineIndex } from "./lines.js";

/** Formatting and migration use the first three; the linter uses `info`, `warning`, `bug`, `fatal`. */
export type Severity = "note" | "warning" | "error" | "info" | "bug" | "fatal";

export interface Diagnostic {
  readonly severity: Severity;
  /** The kind of diagnostic, for programs. For the linter it is the name of the check. */
  readonly code: string;
  readonly message: string;
  /** Lines and columns count from 1 in the user's file. The end is exclusive. */
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** A diagnostic that still has offsets in place of lines and columns. */
export interface Finding extends Span {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
}

export function finding(severity: Severity, code: string, at: Span, message: string): Finding {
  return { severity, code, message, start: at.start, end: at.end };
}

export const spanAt = (offset: number, length = 0): Span => ({
  start: offset,
  end: offset + length,
});

export function locate(text: string, findings: readonly Finding[]): Diagnostic[] {
  if (findings.length === 0) return [];
  const lines = new LineIndex(text);
  return findings.toSorted(byStart).map(({ severity, code, message, start, end }) => {
    const last = lines.positionAt(Math.max(start, end));
    const position = { ...lines.positionAt(start), endLine: last.line, endColumn: last.column };
    return { severity, code, message, ...position };
  });
}

/** Input that cannot be read, and where. It never leaves the library. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly span: Span,
    readonly code: "syntax" | "yaml" | "limit" | "internal" = "syntax",
  ) {
    super(message);
  }

  toFinding(): Finding {
    return finding("error", this.code, this.span, this.message);
  }
}

/** Runs `read`, and returns the `SourceError` that it throws in place of its result. */
export function attempt<T>(read: () => T): T | SourceError {
  try {
    return read();
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}
