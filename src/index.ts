export { lintRuleFile, type LintOptions, type LintResult } from "./lint/lint.js";
export { migrateRuleFile, type MigrateOptions } from "./migrate/migrate.js";
export type { FormatOptions } from "./options.js";
export { formatPromQL, PromQLSyntaxError } from "./promql/format-promql.js";
export { formatRuleFile, type FileResult, type FormatFileOptions } from "./rulefile/format.js";
export type { Diagnostic, Severity } from "./text/diagnostic.js";
