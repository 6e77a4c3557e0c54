import type { FileError } from "../io/file-error.js";
import type { Diagnostic, Fix } from "../text/diagnostic.js";
import { unicodeEscape } from "../text/words.js";
import type { LintedFile } from "../project/lint/linted-file.js";

export interface Entry extends Diagnostic {
  readonly path: string;
  /** Of the alert or the recording rule in which the finding stands. */
  readonly ruleName?: string | undefined;
  /** Undefined for a file that could not be linted. */
  readonly file?: LintedFile;
  readonly fix?: Fix | undefined;
}

export interface Report {
  /** All that were linted, in order. */
  readonly files: readonly string[];
  readonly entries: readonly Entry[];
  /** What the policies ask for and lint has not done. */
  readonly notRun: readonly string[];
}

export const FAILURE_CODE = "rulefmt/failed";

/** A file that could not be linted must not look clean to a program. */
export function entriesOfFailure({ path, message, details }: FileError): Entry[] {
  const whole = { message, line: 1, column: 1, endLine: 1, endColumn: 1 };
  return (details?.diagnostics ?? [whole]).map((diagnostic) => {
    return { path, ...diagnostic, severity: "fatal", code: FAILURE_CODE };
  });
}

/** The three levels that other tools know. */
export function levelOf<T>({ severity }: Entry, [info, warning, error]: readonly [T, T, T]): T {
  if (severity === "info") return info;
  return severity === "warning" ? warning : error;
}

/** JSON may hold these as they are, and a terminal would act on them. */
const UNSAFE_IN_TERMINAL = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

export const toJson = (value: unknown): string =>
  `${JSON.stringify(value, undefined, 2).replace(UNSAFE_IN_TERMINAL, unicodeEscape)}\n`;
