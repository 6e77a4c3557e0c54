import type { Rule } from "../../rules/model.js";
import type { Check, Settings } from "../../lint/check.js";
import { CHECK_NAMES } from "../../lint/checks/index.js";
import type { LivePolicy } from "../../lint/live/live-check.js";
import type { SeriesSettings } from "../../lint/live/series/settings.js";
import type { Policy } from "../../lint/setup.js";
import type { Reach } from "../connection.js";
import {
  NEEDS_HISTORY,
  NEEDS_NETWORK,
  NEEDS_SERVER,
  RETENTION,
  type NotRun,
} from "../../lint/not-run.js";
import type { Pattern } from "../pattern.js";
import {
  boolean,
  choice,
  flag,
  list,
  optional,
  preset,
  repeated,
  splitLabel,
  table,
  type Parser,
} from "../settings.js";
import { CHECK_BLOCKS, type Instance } from "./checks.js";
import { discoveryBlock, readDiscoveries } from "./discovery.js";
import { ignoreFilter, matchFilter, type Filter, type PintRun } from "./filter.js";
import { parseHcl, type Environment } from "./hcl.js";
import { LIVE_BLOCKS, seriesBlock, type LiveBlock } from "./live-blocks.js";
import { withTodaysKeys } from "./older-keys.js";
import * as online from "./online.js";
import { hasAllowedOwner } from "./owners.js";
import { patterns, readServers, serverBlock, type PathFilter } from "./servers.js";

const checkNames = preset(
  list(choice("check", [...CHECK_NAMES, ...online.OTHER_CHECKS.keys()])),
  [],
);

const ruleBlock = table("block or setting", {
  match: repeated(matchFilter),
  ignore: repeated(ignoreFilter),
  enable: checkNames,
  disable: checkNames,
  locked: flag,
  ...CHECK_BLOCKS,
  ...LIVE_BLOCKS,
});

type RuleBlock = ReturnType<typeof ruleBlock>;

interface CheckBlock {
  readonly name: string;
  readonly smelly?: boolean | undefined;
  readonly ignoreGroupMismatch?: Pattern[];
  readonly redundant?: boolean | undefined;
  readonly readSeriesSettings?: () => SeriesSettings;
}

const checkBlock: Parser<CheckBlock> = (setting) => {
  const { label: name, body } = splitLabel(
    choice("check", ["alerts/for", "promql/regexp", "promql/series", "rule/dependency"] as const),
    setting,
  );
  if (name === "alerts/for")
    return { name, ...table("setting", { redundant: optional(boolean) })(body) };
  if (name === "promql/regexp")
    return { name, ...table("setting", { smelly: optional(boolean) })(body) };
  if (name === "rule/dependency")
    return { name, ...table("setting", { ignoreGroupMismatch: patterns })(body) };
  return { name, readSeriesSettings: seriesBlock(body) };
};

const file = table("block", {
  rule: repeated(ruleBlock),
  checks: optional(table("setting", { enabled: checkNames, disabled: checkNames })),
  check: repeated(checkBlock),
  owners: optional(table("setting", { allowed: patterns })),
  parser: optional(
    table("setting", {
      schema: optional(choice("schema", ["prometheus", "thanos"])),
      names: optional(choice("kind of names", ["legacy", "utf-8"])),
      include: patterns,
      exclude: patterns,
      relaxed: patterns,
    }),
  ),
  prometheus: repeated(serverBlock),
  discovery: optional(discoveryBlock),
  ci: optional(online.ci),
  repository: optional(online.repository),
});

type Configuration = ReturnType<typeof file>;

export interface Surroundings {
  readonly environment: Environment;
  readonly requiresOwner: boolean;
  readonly run: PintRun;
  readonly reach: Reach;
  /** A pattern for paths may match any of these. */
  readonly spellingsOf: (path: string) => readonly string[];
}

const matchesAny = (patterns: readonly Pattern[], paths: readonly string[]): boolean =>
  patterns.some((pattern) => paths.some((path) => pattern.test(path)));

const covers = (
  paths: readonly string[],
  { include = [], exclude = [] }: Partial<PathFilter> = {},
): boolean => !matchesAny(exclude, paths) && (include.length === 0 || matchesAny(include, paths));

/** Throws a `SourceError` for a configuration that pint would refuse. */
export function readPintPolicy(source: string, surroundings: Surroundings): Policy {
  const { environment, requiresOwner, spellingsOf, run, reach } = surroundings;
  const config = file(withTodaysKeys(parseHcl(source, environment)));
  const appliesTo = ({ match, ignore }: RuleBlock, rule: Rule): boolean => {
    const holds = ({ test }: Filter): boolean => test(rule, spellingsOf(rule.path), run);
    return !ignore.some(holds) && (match.length === 0 || match.some(holds));
  };
  const { enabled = [], disabled = [] } = config.checks ?? {};
  const toggles = config.rule.filter(({ enable, disable }) => enable.length + disable.length > 0);

  const allows = (name: string, rule?: Rule): boolean => {
    const says = (list: "enable" | "disable"): boolean =>
      toggles.some(
        (block) =>
          block[list].includes(name) &&
          (rule ? appliesTo(block, rule) : block.match.length + block.ignore.length === 0),
      );
    if (says("disable") || (enabled.length > 0 && !enabled.includes(name))) return false;
    return says("enable") || !disabled.includes(name);
  };

  const toCheck = (
    block: RuleBlock,
    { name, ids, severity, comment, requirement }: Instance,
  ): Check => ({
    name,
    aliases: ids.map((id) => `${name}(${id})`),
    isLocked: block.locked,
    namesStateOf: (rule) =>
      block.match.some(({ hasState, test }) => hasState && test(rule, spellingsOf(rule.path), run)),
    rule: (rule, { clock }) =>
      (rule.kind !== "query" && appliesTo(block, rule) && allows(name, rule)
        ? requirement(rule, clock)
        : []
      ).map((found) => {
        return {
          ...found,
          severity,
          message: found.message + (comment?.shown ? ` (${comment.shown.trim()})` : ""),
        };
      }),
  });

  const checks = config.rule.flatMap((block) =>
    (Object.keys(CHECK_BLOCKS) as (keyof typeof CHECK_BLOCKS)[])
      .flatMap((key) => block[key].flat())
      .map((each) => toCheck(block, each)),
  );
  const owners = config.owners?.allowed ?? [];
  const runsOnline = ({ why }: NotRun): boolean => why === NEEDS_SERVER || why === NEEDS_NETWORK;
  const notRun = notRunIn(config, run).filter((item) => !(reach.isOnline && runsOnline(item)));
  if (owners.length > 0 && requiresOwner) checks.push(hasAllowedOwner(owners));
  else if (owners.length > 0) notRun.push({ what: "rule/owner", why: "needs --require-owner" });
  // Before pint 0.64, `include` and `exclude` stood in `ci`, and held only for `pint ci`.
  const pathFilters = run.command === "ci" ? [config.parser, config.ci] : [config.parser];
  return {
    checks,
    settings: settingsOf(config, spellingsOf),
    allows,
    covers: (path) => pathFilters.every((filter) => covers(spellingsOf(path), filter)),
    notRun,
    live: reach.isOnline ? readLivePart(config, surroundings, appliesTo) : undefined,
  };
}

const liveBlocksOf = ({ cost, alerts, link }: RuleBlock): LiveBlock[] =>
  [cost ?? [], alerts ?? [], link].flat();

function readLivePart(
  { rule: blocks, check, prometheus, discovery }: Configuration,
  { reach, spellingsOf }: Surroundings,
  appliesTo: (block: RuleBlock, rule: Rule) => boolean,
): LivePolicy {
  const { usesOwnServers, readFile } = reach;
  const surroundings = {
    readFile,
    covers: (path: string, filter: PathFilter) => covers(spellingsOf(path), filter),
  };
  const checks = blocks.flatMap((block) =>
    liveBlocksOf(block).map(({ read }) => ({
      ...read(),
      isLocked: block.locked,
      appliesTo: (rule: Rule) => rule.kind !== "query" && appliesTo(block, rule),
    })),
  );
  const seriesSettings = check.findLast((each) => each.readSeriesSettings)?.readSeriesSettings?.();
  return {
    checks,
    servers: usesOwnServers ? readServers(prometheus, surroundings) : [],
    discoveries: usesOwnServers && discovery ? readDiscoveries(discovery, surroundings) : [],
    settings: seriesSettings ? { seriesSettings } : {},
  };
}

function settingsOf(
  { check, parser, prometheus, discovery }: Configuration,
  spellingsOf: Surroundings["spellingsOf"],
): Partial<Settings> {
  const shareServer = (...paths: string[]): boolean | undefined => {
    const files = paths.map(spellingsOf);
    if (prometheus.some((server) => files.every((file) => covers(file, server)))) return true;
    return files.every((file) => prometheus.some((server) => covers(file, server)))
      ? false
      : undefined;
  };
  const anyGroupReads = check.flatMap(({ ignoreGroupMismatch = [] }) => ignoreGroupMismatch);
  return {
    mindsOtherGroups: true,
    ignoresGroupOf: (metric) => matchesAny(anyGroupReads, [metric]),
    ...(check.some(({ smelly }) => smelly === false) && { reportsSmelly: false }),
    ...(check.some(({ redundant }) => redundant === false) && { reportsZeroFor: false }),
    ...(parser?.relaxed.length && {
      mustBePlain: (path: string) => !matchesAny(parser.relaxed, spellingsOf(path)),
    }),
    ...(parser?.names === "legacy" && { classicNames: true }),
    ...(parser?.schema === "prometheus" && { prometheusKeysOnly: true }),
    ...(parser && { isRelaxed: (path: string) => matchesAny(parser.relaxed, spellingsOf(path)) }),
    ...(prometheus.length > 0 && !discovery && { shareServer }),
  };
}

const REMOVED_RULES = { what: "rule/dependency on removed rules", why: NEEDS_HISTORY };

function notRunIn(
  { rule: blocks, check, checks, prometheus, discovery, ci, repository }: Configuration,
  run: PintRun,
): NotRun[] {
  const wanted = [
    ...(prometheus.length > 0 || discovery ? online.SERVER_CHECKS : []),
    ...check.map(({ name }) => name),
    ...(checks?.enabled ?? []),
    ...blocks.flatMap(liveBlocksOf).map(({ name }) => name),
  ].filter((name) => !checks?.disabled.includes(name));
  const filters = blocks.flatMap(({ match, ignore }) => [...match, ...ignore]);
  return [
    ...[...wanted, ...blocks.flatMap(({ enable }) => enable)].flatMap((what) => {
      const why = online.OTHER_CHECKS.get(what);
      return why ? { what, why } : [];
    }),
    ...(prometheus.length > 0 || discovery ? [RETENTION] : []),
    ...(run.command !== "ci" && wanted.includes("rule/dependency") ? [REMOVED_RULES] : []),
    ...filters.flatMap(({ never }) => never(run) ?? []),
    ...Object.entries({ ci, repository }).flatMap(([name, block]) =>
      block && run.command !== "ci"
        ? { what: `the ${name} block`, why: "only for --changed and --comment" }
        : [],
    ),
  ];
}
