import type { Rule } from "../../rules/model.js";
import type { Check, Settings } from "../../lint/check.js";
import { CHECK_NAMES } from "../../lint/checks/index.js";
import type { LivePolicy } from "../../lint/live/live-check.js";
import type { SeriesSettings } from "../../lint/live/series/settings.js";
import type { Policy } from "../../lint/setup.js";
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
  listOrEmpty,
  optional,
  repeated,
  splitLabel,
  table,
  type Parser,
  type Setting,
} from "../settings.js";
import { CHECK_BLOCKS, type Instance } from "./checks.js";
import { ciBlock, repositoryBlock } from "./ci.js";
import { discoveryBlock, readDiscoveries } from "./discovery.js";
import { ignoreFilter, matchFilter, type Filter, type PintRun } from "./filter.js";
import { parseHcl, type Environment } from "./hcl.js";
import { LIVE_BLOCKS, seriesBlock, type LiveBlock } from "./live-blocks.js";
import { withCurrentKeys } from "./legacy-keys.js";
import { hasAllowedOwner } from "./owners.js";
import { covers, matchesAny, patterns, whyLeftOut } from "./paths.js";
import { readServers, serverBlock, type ServerOptions } from "./servers.js";

const SERVER_CHECKS = [
  ...["alerts/absent", "alerts/external_labels", "labels/conflict", "promql/counter"],
  ...["promql/offset", "promql/rate", "promql/series", "promql/vector_matching"],
];

/** Maps the name of each pint check that cannot run offline to the reason that lint reports. */
const ONLINE_CHECKS: ReadonlyMap<string, string> = new Map([
  ...[...SERVER_CHECKS, "alerts/count", "query/cost"].map((name) => [name, NEEDS_SERVER] as const),
  ["rule/link", NEEDS_NETWORK],
]);

const checkNames = listOrEmpty(choice("check", [...CHECK_NAMES, ...ONLINE_CHECKS.keys()]));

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

const CHECK_SETTINGS = {
  "alerts/for": table("setting", { redundant: optional(boolean) }),
  "promql/regexp": table("setting", { smelly: optional(boolean) }),
  "promql/series": (body: Setting) => ({ readSeriesSettings: seriesBlock(body) }),
  "rule/dependency": table("setting", { ignoreGroupMismatch: patterns }),
};

const checkBlock: Parser<CheckBlock> = (setting) => {
  const names = Object.keys(CHECK_SETTINGS) as (keyof typeof CHECK_SETTINGS)[];
  const { label: name, body } = splitLabel(choice("check", names), setting);
  return { name, ...CHECK_SETTINGS[name](body) };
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
  ci: optional(ciBlock),
  repository: optional(repositoryBlock),
});

type Configuration = ReturnType<typeof file>;

export interface PintOptions extends ServerOptions {
  readonly environment: Environment;
  readonly requiresOwner: boolean;
  readonly run: PintRun;
}

/** Reads the text of a `.pint.hcl`. Throws a `SourceError` if pint would refuse the file. */
export function readPintPolicy(source: string, options: PintOptions): Policy {
  const { environment, requiresOwner, spellingsOf, run, access } = options;
  const config = file(withCurrentKeys(parseHcl(source, environment)));
  const holds = ({ test }: Filter, rule: Rule): boolean => test(rule, spellingsOf(rule.path), run);
  const appliesTo = ({ match, ignore }: RuleBlock, rule: Rule): boolean =>
    !ignore.some((filter) => holds(filter, rule)) &&
    (match.length === 0 || match.some((filter) => holds(filter, rule)));
  const { enabled = [], disabled = [] } = config.checks ?? {};
  const toggles = config.rule.filter(({ enable, disable }) => enable.length + disable.length > 0);

  const allows = (name: string, rule?: Rule): boolean => {
    const isFor = (block: RuleBlock): boolean =>
      rule ? appliesTo(block, rule) : block.match.length + block.ignore.length === 0;
    const says = (list: "enable" | "disable"): boolean =>
      toggles.some((block) => block[list].includes(name) && isFor(block));
    if (says("disable") || (enabled.length > 0 && !enabled.includes(name))) return false;
    return says("enable") || !disabled.includes(name);
  };

  const toCheck = (block: RuleBlock, { name, ids, report }: Instance): Check => ({
    name,
    aliases: ids.map((id) => `${name}(${id})`),
    isLocked: block.locked,
    namesStateOf: (rule) => block.match.some((filter) => filter.hasState && holds(filter, rule)),
    rule: (rule, { clock }) =>
      rule.kind !== "query" && appliesTo(block, rule) && allows(name, rule)
        ? report(rule, clock)
        : [],
  });

  const keys = Object.keys(CHECK_BLOCKS) as (keyof typeof CHECK_BLOCKS)[];
  const checks = config.rule.flatMap((block) =>
    keys.flatMap((key) => block[key]?.flat() ?? []).map((each) => toCheck(block, each)),
  );
  const owners = config.owners?.allowed ?? [];
  const runsOnline = ({ why }: NotRun): boolean => why === NEEDS_SERVER || why === NEEDS_NETWORK;
  const notRun = notRunIn(config, run).filter((item) => !(access.isOnline && runsOnline(item)));
  if (owners.length > 0 && requiresOwner) checks.push(hasAllowedOwner(owners));
  else if (owners.length > 0) notRun.push({ what: "rule/owner", why: "needs --require-owner" });
  // Before pint 0.64, `include` and `exclude` were keys of `ci`, and applied only to `pint ci`.
  const ciFilter = run.command === "ci" ? config.ci : undefined;
  return {
    checks,
    settings: settingsOf(config, spellingsOf),
    allows,
    whyLeftOut: (path) =>
      (config.parser && whyLeftOut("parser", spellingsOf(path), config.parser)) ??
      (ciFilter && whyLeftOut("ci", spellingsOf(path), ciFilter)),
    notRun,
    live: access.isOnline ? readLivePart(config, options, appliesTo) : undefined,
  };
}

const liveBlocksOf = ({ cost, alerts, link }: RuleBlock): LiveBlock[] =>
  [cost ?? [], alerts ?? [], link].flat();

function readLivePart(
  { rule: blocks, check, prometheus, discovery }: Configuration,
  options: PintOptions,
  appliesTo: (block: RuleBlock, rule: Rule) => boolean,
): LivePolicy {
  const { usesOwnServers } = options.access;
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
    servers: usesOwnServers ? readServers(prometheus, options) : [],
    discoveries: usesOwnServers && discovery ? readDiscoveries(discovery, options) : [],
    settings: seriesSettings ? { seriesSettings } : {},
  };
}

function settingsOf(
  { check, parser, prometheus, discovery }: Configuration,
  spellingsOf: PintOptions["spellingsOf"],
): Partial<Settings> {
  const shareServer = (...paths: string[]): boolean | undefined => {
    const files = paths.map(spellingsOf);
    if (prometheus.some((server) => files.every((file) => covers(file, server)))) return true;
    const areLoaded = files.every((file) => prometheus.some((server) => covers(file, server)));
    return areLoaded ? false : undefined;
  };
  const sharedMetrics = check.flatMap(({ ignoreGroupMismatch = [] }) => ignoreGroupMismatch);
  return {
    warnsOfOtherGroups: true,
    ignoresGroupOf: (metric) => matchesAny(sharedMetrics, [metric]),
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
    ...(prometheus.length > 0 || discovery ? SERVER_CHECKS : []),
    ...check.map(({ name }) => name),
    ...(checks?.enabled ?? []),
    ...blocks.flatMap(liveBlocksOf).map(({ name }) => name),
  ].filter((name) => !checks?.disabled.includes(name));
  const filters = blocks.flatMap(({ match, ignore }) => [...match, ...ignore]);
  return [
    ...[...wanted, ...blocks.flatMap(({ enable }) => enable)].flatMap((what) => {
      const why = ONLINE_CHECKS.get(what);
      return why ? { what, why } : [];
    }),
    ...(prometheus.length > 0 || discovery ? [RETENTION] : []),
    ...(run.command !== "ci" && wanted.includes("rule/dependency") ? [REMOVED_RULES] : []),
    ...filters.flatMap(({ whyNeverMatches }) => whyNeverMatches(run) ?? []),
    ...Object.entries({ ci, repository }).flatMap(([name, block]) =>
      block && run.command !== "ci"
        ? { what: `the ${name} block`, why: "only for --changed and --comment" }
        : [],
    ),
  ];
}
