import { stderr } from "../io/streams.js";
import { FileError, UsageError } from "../project/errors.js";
import { renderDiagnostic, renderHeadline } from "../reports/text.js";
import type { Diagnostic } from "../text/diagnostic.js";
import { LineIndex } from "../text/lines.js";
import { count } from "../text/words.js";
import { colorsFor, type Terminal } from "./terminal.js";

const NOTES_SHOWN = 10;

/** Prints diagnostics to standard error, and counts the errors. */
export class Reporter {
  errors = 0;
  readonly fileErrors = new Set<FileError>();
  private notes = 0;
  private readonly colors = colorsFor(stderr);

  constructor(
    private readonly terminal: Terminal,
    private readonly showsAllNotes: boolean,
  ) {}

  diagnostics(path: string, text: string, diagnostics: readonly Diagnostic[]): void {
    let lines: LineIndex | undefined;
    for (const diagnostic of diagnostics) {
      if (diagnostic.severity === "error") this.errors++;
      if (diagnostic.severity === "note") this.notes++;
      if (diagnostic.severity === "note" && !this.showsAllNotes && this.notes > NOTES_SHOWN)
        continue;
      lines ??= new LineIndex(text);
      this.terminal.message(
        renderDiagnostic(path, diagnostic, lines.lineText(diagnostic.line), this.colors),
      );
    }
  }

  /** A wrong configuration throws the same error for every file below it, so repeats are dropped. */
  readonly fileError = (error: FileError): void => {
    if (this.fileErrors.has(error)) return;
    this.fileErrors.add(error);
    if (error.details) {
      this.diagnostics(error.path, error.details.text, error.details.diagnostics);
    } else {
      this.errors++;
      this.terminal.message(renderHeadline(error.path, "error", error.message, this.colors));
    }
  };

  /** Prints a note that has no line or column, about the whole run or a whole file. */
  readonly note = (message: string, path = "rulefmt"): void => {
    this.terminal.message(renderHeadline(path, "note", message, this.colors));
  };

  readonly warning = (message: string): void => {
    this.terminal.message(renderHeadline("rulefmt", "warning", message, this.colors));
  };

  /** Ends the output with the number of hidden notes, and with the summary if there is one. */
  finish(summary?: string): void {
    this.terminal.clearProgress();
    const hidden = this.showsAllNotes ? 0 : this.notes - NOTES_SHOWN;
    if (hidden > 0) this.note(`${count(hidden, "more note")}; --verbose lists them`);
    const errors = this.errors > 0 ? `, ${count(this.errors, "error")}` : "";
    if (summary !== undefined) this.terminal.message(summary + errors);
  }
}

/** Converts any exception that ended a run into the error that is shown to the user. */
export function toFileError(error: unknown): FileError {
  if (error instanceof FileError) return error;
  if (error instanceof UsageError)
    return new FileError("rulefmt", `${error.message} (see rulefmt --help)`);
  return new FileError("rulefmt", `${String(error)}; this is a bug in rulefmt, please report it`);
}
