import { unreadable } from "../containers/yaml/read.js";
import {
  planFile,
  toResult,
  type FileResult,
  type FormatFileOptions,
} from "../format/format-file.js";
import { isFileIgnored } from "../format/ignore.js";
import { NO_CHANGES, type Changes } from "../format/plan.js";
import { parseLegacy } from "../languages/legacy/parse.js";
import {
  renameHoltWinters,
  warnOfShortSubqueries,
  wholeNumberBounds,
} from "../languages/promql/rewrite/prometheus3.js";
import {
  combine,
  rewriteMatchers,
  type MatcherRule,
  type Rewriter,
} from "../languages/promql/rewrite/rewrite.js";
import { redundantAnchors, SIMPLIFICATIONS } from "../languages/promql/rewrite/simplify.js";
import { resolveOptions } from "../options.js";
import type { RuleFile } from "../rules/model.js";
import { readRuleFile } from "../rules/read-file.js";
import { attempt, SourceError } from "../text/diagnostic.js";
import { applyEdits } from "../text/edits.js";
import { BOM, lineBreakAt } from "../text/lines.js";
import type { Conversion } from "./convert-expression.js";
import { outline } from "./outline.js";
import { refusalsAfterConversion, refusalsAfterUpgrade } from "./refusals.js";
import { upgradeTemplates } from "./upgrade-templates.js";
import { verifyConversion } from "./verify.js";
import { writeYaml } from "./write-yaml.js";

export interface MigrateOptions extends FormatFileOptions {
  /** The major version of Prometheus to write for. The default is 3. */
  readonly target?: 2 | 3;
}

const DEFAULT_GROUP_NAME = "rules";

/** Converts a 0.x or 1.x file to YAML, in a group named after `filepath`, or upgrades a YAML file. */
export function migrateRuleFile(source: string, options: MigrateOptions = {}): FileResult {
  const { filepath, target = 3 } = options;
  if (![2, 3].includes(target)) throw new TypeError("target must be 2 or 3");
  const resolved = resolveOptions(options);
  const repairs = resolved.simplify ? SIMPLIFICATIONS : [redundantAnchors];
  const conversion = {
    options: resolved,
    target,
    rewriter: upgradeTo(target, repairs),
    templateRewriter: upgradeTo(target, []),
  };
  return toResult(source, planMigration(source, conversion, filepath), options.lenient);
}

function upgradeTo(target: 2 | 3, repairs: readonly MatcherRule[]): Rewriter {
  if (target === 2) return rewriteMatchers(repairs);
  const repairMatchers = rewriteMatchers([...repairs, wholeNumberBounds]);
  return combine(repairMatchers, renameHoltWinters, warnOfShortSubqueries);
}

function planMigration(source: string, conversion: Conversion, filepath?: string): Changes {
  const reading = { ...conversion.options, leavesTemplates: true };
  const file = readRuleFile(source, filepath, reading);
  if (file.kind === "legacy") {
    const groupName = filepath?.split(/[\\/]/).at(-1) ?? DEFAULT_GROUP_NAME;
    return convertLegacy(file, conversion, groupName, false);
  }
  const inTemplates = upgradeTemplates(file, conversion);
  const { edits, findings } = planFile(file, {
    ...conversion,
    ...(inTemplates.edits.length > 0 && { edits: inTemplates.edits }),
    promqlOnlyJob: "migrate",
    convertLegacy: (inner) =>
      convertLegacy(inner.file, conversion, inner.site.key || DEFAULT_GROUP_NAME, true),
  });
  const refusals = refusalsAfterUpgrade(file, edits, conversion.target, reading, filepath);
  // A note says that a query was rewritten, which is untrue if the safety check stopped the file.
  const reported = inTemplates.findings.filter(
    ({ severity }) => severity !== "note" || edits.length > 0,
  );
  return { edits, findings: [...findings, ...reported, ...refusals] };
}

function convertLegacy(
  legacy: RuleFile,
  conversion: Conversion,
  groupName: string,
  isEmbedded: boolean,
): Changes {
  if (isFileIgnored(legacy)) return NO_CHANGES;
  const source = legacy.text;
  const result = attempt((): Changes => {
    const file = parseLegacy(source);
    const rules = outline(file, conversion);
    const { block } = conversion.options;
    const text = writeYaml(file.source, rules, { groupName, block, isEmbedded });
    // For an embedded file, the edit leaves out the blank lines at both ends, so the scalar keeps them.
    const edit = isEmbedded
      ? {
          start: source.search(/[^\n]/),
          end: source.search(/(?<!\n)\n*$/),
          text: text.slice(0, -1),
        }
      : {
          start: source.startsWith(BOM) ? 1 : 0,
          end: source.length,
          text: text.replaceAll("\n", lineBreakAt(source, 0)),
        };
    const converted = verifyConversion(file, rules, applyEdits(source, [edit]));
    const refusals = refusalsAfterConversion(file, converted, conversion.target);
    return { edits: [edit], findings: [...rules.findings, ...refusals] };
  });
  if (!(result instanceof SourceError)) return result;
  const error = result.code === "syntax" ? unreadable(source, result).finding : result.toFinding();
  return { edits: [], findings: [error] };
}
