import { SYSTEM_CLOCK } from "./io/clock.js";
import { lintText, type LintOptions, type LintResult } from "./lint/lint.js";

export { formatRuleFile, type FileResult, type FormatFileOptions } from "./format/format-file.js";
export { formatPromQL, PromQLSyntaxError } from "./format/format-promql.js";
export type { LintOptions, LintResult };
export { migrateRuleFile, type MigrateOptions } from "./migrate/migrate.js";
export type { FormatOptions } from "./options.js";
export type { Diagnostic, Severity } from "./text/diagnostic.js";

/** Lints one file's text with the built-in checks, which need no policy and no server. */
export function lintRuleFile(source: string, options: LintOptions = {}): LintResult {
  return lintText(source, options, SYSTEM_CLOCK);
}
