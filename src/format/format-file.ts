import type { Verification } from "../containers/container.js";
import { mayHoldRules } from "../containers/recognise.js";
import { resolveOptions, type FormatOptions, type Options } from "../options.js";
import { directivesIn, ignoredLines } from "../rules/directives.js";
import type { Obstacle, RuleFile } from "../rules/model.js";
import { readRuleFile } from "../rules/read-file.js";
import { locate, type Diagnostic, type Finding } from "../text/diagnostic.js";
import { applyEdits } from "../text/edits.js";
import { touchesAny } from "../text/spans.js";
import { IGNORED } from "./ignore.js";
import { planChanges } from "./plan-changes.js";
import { NO_CHANGES, type Changes, type Plan } from "./plan.js";
import { PROMQL_ONLY, rewriterFor } from "./query.js";

export interface FormatFileOptions extends FormatOptions {
  /** The file's name. A name that ends in `.promql` means that the text is a single query. */
  readonly filepath?: string;
  /** Report an expression that does not parse as a note, not as an error. */
  readonly lenient?: boolean;
}

export interface FileResult {
  /** The new text. It equals the source when nothing had to change or could be changed. */
  readonly text: string;
  readonly diagnostics: Diagnostic[];
}

/** Formats every expression in a file, and leaves all other bytes alone. */
export function formatRuleFile(source: string, options: FormatFileOptions = {}): FileResult {
  const resolved = resolveOptions(options);
  const changes = planFormatting(readRuleFile(source, options.filepath, resolved), resolved);
  return toResult(source, changes, options.lenient);
}

/** Returns the edits that format a file. `Plan` describes `obstacle` and `verification`. */
export function planFormatting(
  file: RuleFile,
  options: Options,
  obstacle?: Obstacle,
  verification: Verification = "full",
): Changes {
  const rewriter = rewriterFor(options);
  const changes = planFile(file, { options, obstacle, verification, rewriter });
  const warnings = new Set<string>();
  const findings = changes.findings.filter((found) => {
    // The user asked for simplifications with `--simplify`, so their notes are dropped.
    if (found.code !== PROMQL_ONLY) return !isSimplification(found);
    // Each warning that an option is for PromQL only is given once.
    const isNew = !warnings.has(found.message);
    warnings.add(found.message);
    return isNew;
  });
  return { ...changes, findings };
}

const isSimplification = ({ severity, code }: Finding): boolean =>
  severity === "note" && (code === "redundant-anchors" || code === "needless-regexp");

/** Works like `planChanges`, but reports nothing for a template without rules or for an ignored error. */
export function planFile(file: RuleFile, plan: Plan): Changes {
  if (file.kind === "template" && !mayHoldRules(file.text)) return NO_CHANGES;
  const isOnIgnoredLine =
    "finding" in file && touchesAny(ignoredLines(file.text, directivesIn(file)))(file.finding.at);
  return planChanges(file, isOnIgnoredLine ? { ...plan, obstacle: IGNORED } : plan);
}

export function toResult(source: string, changes: Changes, lenient = false): FileResult {
  const reported = changes.findings.map((each): Finding => {
    return lenient && each.code === "syntax" ? { ...each, severity: "note" } : each;
  });
  return { text: applyEdits(source, changes.edits), diagnostics: locate(source, reported) };
}
