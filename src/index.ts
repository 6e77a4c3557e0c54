import { SYSTEM_CLOCK } from "./io/clock.js";
import { lintText, type LintOptions, type LintResult } from "./lint/lint.js";

export { formatRuleFile, type FileResult, type FormatFileOptions } from "./format/format-file.js";
export { formatPromQL, PromQLSyntaxError } from "./format/format-promql.js";
export type { LintOptions, LintResult };
export { migrateRuleFile, type MigrateOptions } from "./migrate/migrate.js";
export type { FormatOptions } from "./options.js";
export type { Diagnostic, Severity } from "./text/diagnostic.js";

/** Runs the checks that need no policy on one file. */
export function lintRuleFile(source: string, options: LintOptions = {}): LintResult {
  return lintText(source, options, SYSTEM_CLOCK);
}
