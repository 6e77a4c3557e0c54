import { locate, type Diagnostic, type Finding } from "../text/diagnostic.js";

/** The request itself is wrong, such as a flag that names an unknown check. */
export class UsageError extends Error {}

/** A file or a path cannot be used. `details` holds the positions, if the fault is inside the file. */
export class FileError extends Error {
  constructor(
    readonly path: string,
    message: string,
    readonly details?: { readonly text: string; readonly diagnostics: readonly Diagnostic[] },
  ) {
    super(message);
  }
}

export const errorsIn = (path: string, text: string, errors: readonly Finding[]): FileError =>
  new FileError(path, errors[0]?.message ?? "", { text, diagnostics: locate(text, errors) });

/** Wraps an unexpected exception, so that it is reported as a bug and fails only this one file. */
export function asFileError(path: string, error: unknown): FileError {
  const bug = `rulefmt failed on this file (${String(error)}); this is a bug in rulefmt, please report it`;
  return error instanceof FileError ? error : new FileError(path, bug);
}

/** Runs `action`, and returns the `FileError` that it throws in place of its result. */
export function orFileError<Result>(action: () => Result): Result | FileError {
  try {
    return action();
  } catch (error) {
    if (error instanceof FileError) return error;
    throw error;
  }
}

/** Runs `action`, and returns undefined if it throws a `FileError`. */
export function ifReadable<Result>(action: () => Result): Result | undefined {
  const result = orFileError(action);
  return result instanceof FileError ? undefined : result;
}
