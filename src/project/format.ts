import { planFormatting, toResult } from "../format/format-file.js";
import type { Changes, LeftRules, RuleResult } from "../format/plan.js";
import { countReadableRules } from "../rules/count.js";
import type { Obstacle } from "../rules/model.js";
import { readRuleFile } from "../rules/read-file.js";
import type { Diagnostic } from "../text/diagnostic.js";
import type { Cache } from "../cli/cache/cache.js";
import { digestOfInputs } from "./cache.js";
import type { FormatArguments } from "../cli/flags/format.js";
import type { Source } from "./sources.js";

/** What became of a file. */
export interface Formatted {
  /** None where the text stays as it is. */
  readonly newText: string | undefined;
  readonly diagnostics: readonly Diagnostic[];
  readonly results: readonly RuleResult[];
  /** Counted only for the hint at a later edition, since it takes parsing every query. */
  readonly readableRules: number | undefined;
}

type Wishes = Pick<FormatArguments, "lenient" | "verbose">;

/** With a cache, a file that was left as it is last time is not parsed again. */
export function formatterFor(
  { lenient, verbose }: Wishes,
  cache: Cache | undefined,
): (source: Source) => Formatted {
  const wishes = { lenient, verbose };
  const saved = cache?.resultsOf<Formatted>(["format", wishes]);
  return (source) => {
    const obstacle = source.findObstacle();
    if (!saved) return formatSource(source, obstacle, wishes);
    const inputs = digestOfInputs(source.text, [source.options, source.hasEdition, obstacle]);
    const known = saved.get(source.path, inputs);
    if (known) return known;
    const formatted = formatSource(source, obstacle, wishes);
    if (formatted.newText === undefined) saved.set(source.path, inputs, formatted);
    return formatted;
  };
}

function formatSource(
  { text, path, options, hasEdition }: Source,
  obstacle: Obstacle | undefined,
  { lenient, verbose }: Wishes,
): Formatted {
  const file = readRuleFile(text, path, options);
  const planned = planFormatting(file, options, obstacle);
  const { results = [] } = planned;
  const result = toResult(text, verbose ? withEveryReason(planned) : planned, lenient);
  return {
    newText: result.text === text ? undefined : result.text,
    diagnostics: result.diagnostics,
    results,
    readableRules:
      hasEdition || leftAmong(results).length === 0 ? undefined : countReadableRules(file),
  };
}

export const leftAmong = (results: readonly RuleResult[] = []): LeftRules[] =>
  results.filter((each) => typeof each !== "string");

function withEveryReason(changes: Changes): Changes {
  const quiet = leftAmong(changes.results).filter(({ isQuiet, rules }) => isQuiet && rules > 0);
  return { ...changes, findings: [...changes.findings, ...quiet.map(({ why }) => why)] };
}
