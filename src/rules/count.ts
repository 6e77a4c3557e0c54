import { embeddedIn, type Expression, type ReadableFile, type RuleFile } from "./model.js";

const EXPR_KEY = /^[ \t-]*["']?expr["']?[ \t]*:/gm;
/** Matches the start of an alert or a recording rule in Prometheus 1.x syntax. */
const LEGACY_RULE = /^[ \t]*ALERT\s|^[\w:]+(?:\{.*\})?[ \t]*=(?![=~])/gm;

/** Counts a file's rules. For a file that cannot be read, it counts the lines that look like a rule. */
export function countRules(file: RuleFile): number {
  if (!("finding" in file)) return countExpressions(file, () => true, countRules);
  return file.kind === "legacy"
    ? (file.text.match(LEGACY_RULE)?.length ?? 0)
    : countRulesIn(file.text);
}

/** Counts the lines of a text that start with the key `expr`. */
export const countRulesIn = (text: string): number => text.match(EXPR_KEY)?.length ?? 0;

/** Counts the rules whose queries parse, including those in embedded files. */
export function countReadableRules(file: RuleFile): number {
  if ("finding" in file) return 0;
  const isReadable = ({ reading, withHoles }: Expression): boolean =>
    !!(reading.query ?? withHoles);
  return countExpressions(file, isReadable, countReadableRules);
}

function countExpressions(
  file: ReadableFile,
  counts: (expression: Expression) => boolean,
  countInner: (inner: RuleFile) => number,
): number {
  const own = file.expressions.filter(counts).length;
  return embeddedIn(file).reduce((sum, inner) => sum + countInner(inner.file), own);
}
