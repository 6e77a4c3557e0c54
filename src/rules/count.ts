import type { RuleFile } from "./model.js";

const EXPR_KEY = /^[ \t-]*["']?expr["']?[ \t]*:/gm;
/** Matches the start of an alert or a recording rule in Prometheus 1.x syntax. */
const LEGACY_RULE = /^[ \t]*ALERT\s|^[\w:]+(?:\{.*\})?[ \t]*=(?![=~])/gm;

/** Counts a file's rules. For a file that cannot be read, it counts the lines that look like a rule. */
export function countRules(file: RuleFile): number {
  if (!("finding" in file))
    return file.embedded.reduce(
      (sum, inner) => sum + countRules(inner.file),
      file.expressions.length,
    );
  return file.kind === "legacy"
    ? (file.text.match(LEGACY_RULE)?.length ?? 0)
    : countRulesIn(file.text);
}

/** Counts the lines of a text that start with the key `expr`. */
export const countRulesIn = (text: string): number => text.match(EXPR_KEY)?.length ?? 0;

/** Counts the rules whose queries parse, including those in embedded files. */
export function countReadableRules(file: RuleFile): number {
  if ("finding" in file) return 0;
  const own = file.expressions.filter(({ reading, withHoles }) => reading.query ?? withHoles);
  return file.embedded.reduce((sum, inner) => sum + countReadableRules(inner.file), own.length);
}
