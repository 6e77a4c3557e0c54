import type { Verification } from "../containers/container.js";
import { planFormatting, toResult } from "../format/format-file.js";
import type { Changes, LeftRules, RuleResult } from "../format/plan.js";
import { countReadableRules, countRulesIn } from "../rules/count.js";
import type { Obstacle } from "../rules/model.js";
import { readRuleFile } from "../rules/read-file.js";
import type { Diagnostic } from "../text/diagnostic.js";
import type { Cache } from "./cache.js";
import type { RequestContext } from "./context.js";
import { EditionHint } from "./edition-hint.js";
import type { ChangeRequest } from "./history/change-request.js";
import { findChanges } from "./history/find-changes.js";
import type { Source } from "./snapshot.js";
import { forEachSource, type Listener, type Selection } from "./sources.js";
import { UnreadFiles, type SearchDepth, type Unread } from "./unread-files.js";

export interface FormatRequest extends Selection, ChangeRequest {
  /** With this set, a query that does not parse gets a note in place of an error. */
  readonly lenient?: boolean;
  /** With this set, every rule that is left alone gets a note with the reason. */
  readonly verbose?: boolean;
  /** The default is `full`. Only a caller that will not write the new text may ask for `quick`. */
  readonly verification?: Verification;
  /** With this set, the result lists the files that seem to hold queries and were not read. */
  readonly unreadSearch?: SearchDepth | undefined;
}

export interface FormatListener extends Listener {
  readonly onFormatted: (source: Source, formatted: Formatted) => Promise<void> | void;
  /** This is called for a template whose rules are skipped, because its edition reads no templates. */
  readonly onUnreadTemplate?: (path: string, rules: number) => void;
}

export interface FormatResult {
  /** This names the branch or commit that was compared with, if the request was for changed files. */
  readonly baseName: string | undefined;
  readonly editionAdvice: string | undefined;
  readonly unread: Unread;
}

/** The outcome of formatting one file. */
export interface Formatted {
  /** This is undefined if the text stays as it is. */
  readonly newText?: string | undefined;
  readonly diagnostics: readonly Diagnostic[];
  readonly results: readonly RuleResult[];
  /** This count parses every query, so it is set only when the advice on editions needs it. */
  readonly readableRules?: number | undefined;
  /** This is true when no template in the repository had to be considered, so a cache may keep it. */
  readonly isSelfContained?: boolean;
}

export async function format(
  context: RequestContext,
  request: FormatRequest,
  listener: FormatListener,
): Promise<FormatResult> {
  const changes = await findChanges(context, request);
  const hint = new EditionHint();
  const { unreadSearch } = request;
  const unread = unreadSearch && new UnreadFiles(context.snapshot.files);
  const filter = {
    unread,
    only: changes?.includes,
    onUnreadTemplate(source: Source): void {
      listener.onUnreadTemplate?.(source.path, countRulesIn(source.text));
      hint.consider(source, 0);
    },
  };
  await forEachSource(context.snapshot, request, filter, listener, async (source) => {
    const formatted = source.isExcluded
      ? { diagnostics: [], results: [] }
      : formatWithCache(source, request, context.cache);
    await listener.onFormatted(source, formatted);
    if (formatted.results.length === 0) unread?.addWithoutRules(source.path, source.text);
    if (formatted.readableRules !== undefined) hint.consider(source, formatted.readableRules);
  });
  return {
    baseName: changes?.base.name,
    editionAdvice: hint.advice,
    unread: (unreadSearch && unread?.search(unreadSearch, changes)) ?? {
      files: [],
      isComplete: true,
    },
  };
}

/** With a cache, a file that needed no change last time is not parsed again. */
function formatWithCache(
  source: Source,
  request: FormatRequest,
  cache: Cache | undefined,
): Formatted {
  const obstacle = source.findNearbyObstacle();
  if (!cache) return formatSource(source, obstacle, request);
  const { lenient, verbose, verification } = request;
  const saved = cache.resultsOf<Formatted>("format", [lenient, verbose, verification]);
  const inputs = cache.digest(source.text, source.options, source.hasEdition, obstacle);
  const known = saved.get(source.path, inputs);
  if (known) return known;
  const formatted = formatSource(source, obstacle, request);
  if (formatted.isSelfContained) saved.set(source.path, inputs, formatted);
  return formatted;
}

function formatSource(
  { text, path, options, hasEdition, findObstacle }: Source,
  nearbyObstacle: Obstacle | undefined,
  { lenient, verbose, verification }: FormatRequest,
): Formatted {
  const file = readRuleFile(text, path, options);
  const wanted = planFormatting(file, options, nearbyObstacle, verification);
  const isSelfContained =
    wanted.edits.length === 0 && wanted.findings.every(({ severity }) => severity === "note");
  const obstacle = isSelfContained ? undefined : findObstacle(file);
  const planned = obstacle ? planFormatting(file, options, obstacle, verification) : wanted;
  const { results = [] } = planned;
  // The reason is in another file, so the user is told where even without `--verbose`.
  const saysWhy = verbose === true || obstacle !== undefined;
  const result = toResult(text, saysWhy ? withEveryReason(planned) : planned, lenient);
  return {
    newText: result.text === text ? undefined : result.text,
    diagnostics: result.diagnostics,
    results,
    isSelfContained,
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
