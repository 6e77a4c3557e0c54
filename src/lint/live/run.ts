import type { MetricIndex } from "../../analysis/metric-index.js";
import type { Rule } from "../../rules/model.js";
import type { StatedFacts } from "../../stated-facts.js";
import type { Finding } from "../../text/diagnostic.js";
import { count } from "../../text/words.js";
import type { Check, CheckObserver } from "../check.js";
import { LIVE_CHECKS } from "../checks/live/index.js";
import { promqlFeaturesOnServer } from "../checks/live/promql-features.js";
import type { ReviewedRule } from "../linter.js";
import { NEEDS_SERVER, type NotRun } from "../not-run.js";
import { recover, ServerError } from "./api.js";
import { Facts } from "./facts.js";
import type { LinkContext, LiveCheck, LiveSettings, Server, ServerContext } from "./live-check.js";
import { asSeenBy } from "./tenants.js";
import { reportUnanswered, type Outcome, type Outcomes } from "./unanswered.js";

/** A file that the offline checks have finished with, and that the live checks now run on. */
export interface LiveFile {
  /** The live checks add to this list, and remove the offline findings that they supersede. */
  readonly findings: Finding[];
  readonly rules: readonly ReviewedRule[];
  readonly stated: StatedFacts;
}

/** The servers, checks and services that a run with `--online` or `--prometheus` can use. */
export interface LiveResources extends LinkContext {
  /** The live checks that the policies set up. The built-in live checks are not in this list. */
  readonly checks: readonly LiveCheck[];
  readonly servers: readonly Server[];
  /** The error messages of the `discovery` blocks that failed, so servers may be missing. */
  readonly discoveryFaults: readonly string[];
  readonly settings: LiveSettings;
  readonly index: MetricIndex;
}

export interface LiveObserver {
  readonly onProgress?: (rulesDone: number, rules: number) => void;
  readonly onCheck?: CheckObserver | undefined;
}

type Task = Omit<Outcome, "result"> & { readonly ask: () => Promise<Finding[]> };

const BUILT_IN: readonly LiveCheck[] = [...LIVE_CHECKS, promqlFeaturesOnServer];

/** Checking more rules concurrently would only queue at the servers' limits, and use memory. */
const RULES_AT_ONCE = 256;

/**
 * Adds the findings of the live checks to `files`, and returns the checks that could not run.
 * Without `resources`, the checks can use only the `server` settings in `.rulefmt.yml`.
 */
export async function runLiveChecks(
  files: readonly LiveFile[],
  resources: LiveResources | undefined,
  observer: LiveObserver = {},
): Promise<NotRun[]> {
  const subjects = files.flatMap(({ rules, stated }) =>
    rules.filter(({ rule }) => !isUnitTest(rule)).map((reviewed) => ({ reviewed, stated })),
  );
  // The map is filled with all rules first, so that the results keep the order of the rules.
  const outcomes = new Map(subjects.map(({ reviewed }) => [reviewed, [] as Outcome[]]));
  const waiting = subjects.values();
  let done = 0;
  const work = async (): Promise<void> => {
    for (const { reviewed, stated } of waiting) {
      const tasks = tasksFor(reviewed, stated, resources);
      outcomes.set(reviewed, await Promise.all(tasks.map((task) => perform(task, observer))));
      observer.onProgress?.(++done, subjects.length);
    }
  };
  await Promise.all(Array.from({ length: RULES_AT_ONCE }, work));

  const unanswered = reportUnanswered(outcomes, resources?.discoveryFaults ?? []);
  for (const file of files) {
    addFindings(file, outcomes);
    for (const { rule, found } of unanswered.findings)
      if (file.rules.includes(rule)) file.findings.push(found);
  }
  const rules = subjects.map(({ reviewed }) => reviewed.rule);
  return [...unanswered.notRun, ...(resources ? notRunOnline(rules, resources) : [])];
}

/** Whether the "rule" is really the query of a unit test, which no server ever runs. */
const isUnitTest = ({ kind, fields }: Rule): boolean => kind === "query" && fields !== undefined;

const serves = (server: Server, { tool = "pint" }: LiveCheck): boolean =>
  server.tools.includes(tool);

function tasksFor(reviewed: ReviewedRule, stated: StatedFacts, resources?: LiveResources): Task[] {
  const { rule, isOn } = reviewed;
  const isForLoki = rule.dialect === "logql";
  const loaders = resources?.servers.filter(({ covers }) => !isForLoki && covers(rule.path)) ?? [];
  return [...BUILT_IN, ...(resources?.checks ?? [])].flatMap((check) => {
    if (resources && check.appliesTo?.(rule, resources.clock) === false) return [];
    if (!isOn(asCheck(check))) return [];
    const { withFacts, withServer, withLinks, notFor = [] } = check;
    if (notFor.includes(rule.dialect)) return [];
    const servers = loaders.filter((server) => serves(server, check));
    const tasks: Task[] = [];
    if (withFacts && servers.length === 0 && !isForLoki) {
      const ask = (): Promise<Finding[]> =>
        withFacts(rule, new Facts(stated)).catch(recover([], "unsupported"));
      tasks.push({ check, ask });
    }
    if (!resources) return tasks;
    const { settings, index, clock, followLink } = resources;
    if (withLinks) tasks.push({ check, ask: () => withLinks(rule, resources) });
    for (const server of servers.filter((each) => isOn(asCheck(check, each)))) {
      const facts = (): Facts => new Facts(stated, asSeenBy(rule, server));
      const context = (): ServerContext => {
        const own = asSeenBy(rule, server);
        const all = resources.servers.map((each) => (each === server ? own : asSeenBy(rule, each)));
        return { ...settings, server: own, servers: all, index, clock, followLink };
      };
      if (withFacts) tasks.push({ check, server, ask: () => withFacts(rule, facts()) });
      if (withServer) tasks.push({ check, server, ask: () => withServer(rule, context()) });
    }
    return tasks;
  });
}

/** Describes a live check so that `# pint disable CHECK(SERVER)` or `CHECK(+TAG)` can match it. */
function asCheck(check: LiveCheck, server?: Server): Check {
  const { name, aliases = [], isLocked = false, instanceSuffix = "", tool = "pint" } = check;
  const ids = server
    ? [server.name, server.name + instanceSuffix, ...server.tags.map((tag) => `+${tag}`)]
    : [];
  const forServer = ids.map((id) => `${name}(${id})`);
  return { name, isLocked, aliases: [...aliases, ...forServer], followsPolicy: tool === "pint" };
}

async function perform(task: Task, { onCheck }: LiveObserver): Promise<Outcome> {
  const finish = onCheck?.(task.check.name);
  try {
    return { ...task, result: await task.ask() };
  } catch (error) {
    if (error instanceof ServerError) return { ...task, result: error };
    throw error;
  } finally {
    finish?.();
  }
}

function addFindings({ findings, rules }: LiveFile, outcomes: Outcomes): void {
  const infos = findings.filter(({ severity }) => severity === "info");
  for (const rule of rules) {
    for (const { check, result } of outcomes.get(rule) ?? []) {
      if (result instanceof ServerError) continue;
      const settled = check.replacesOfflineInfo ? infos.filter(isFindingOf(rule, check)) : [];
      for (const found of settled)
        if (findings.includes(found)) findings.splice(findings.indexOf(found), 1);
      const suffix = check.remark ? ` (${check.remark})` : "";
      const remarked = result.map((found) => ({ ...found, message: found.message + suffix }));
      findings.push(...rule.place(check, remarked));
    }
  }
}

const isFindingOf =
  ({ span }: ReviewedRule, { name }: LiveCheck) =>
  ({ at, code }: Finding): boolean =>
    code === name && span.start <= at.start && at.end <= span.end;

/** Lists the checks that have no server to query, and the rules that no server was asked about. */
function notRunOnline(rules: readonly Rule[], { checks, servers }: LiveResources): NotRun[] {
  const serverless = checks
    .filter((check) => check.withServer && !servers.some((server) => serves(server, check)))
    .map(({ name }) => ({ what: name, why: NEEDS_SERVER }));
  if (servers.length === 0) return serverless;
  const isLoaded = ({ path }: Rule): boolean => servers.some(({ covers }) => covers(path));
  const onRules = (left: readonly Rule[], why: string): NotRun[] =>
    left.length > 0
      ? [{ what: `the checks against a server, on ${count(left.length, "rule")}`, why }]
      : [];
  const unloaded = rules.filter((rule) => !isLoaded(rule));
  const invalid = rules.filter((rule) => isLoaded(rule) && !rule.query);
  return [
    ...serverless,
    ...onRules(unloaded, "no server includes the file"),
    ...onRules(invalid, "the query is not plain, valid PromQL"),
  ];
}
