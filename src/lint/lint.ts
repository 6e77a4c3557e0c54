import { locate, type Diagnostic } from "../text/diagnostic.js";
import { review } from "./linter.js";
import { setUp } from "./setup.js";

export interface LintOptions {
  /** The file's name. One that ends in `.promql` means that the text is a single query. */
  readonly filepath?: string;
}

export interface LintResult {
  /** The `code` of each is the name of its check. */
  readonly diagnostics: Diagnostic[];
}

/** Runs the checks that need no policy on one file. */
export function lintRuleFile(source: string, options: LintOptions = {}): LintResult {
  return {
    diagnostics: locate(source, review(source, options.filepath ?? "<input>", setUp()).findings),
  };
}
