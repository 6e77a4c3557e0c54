import { formatDuration } from "../../languages/promql/literals.js";
import type { Finding } from "../../text/diagnostic.js";
import { SEVERITIES, type LintSeverity } from "../../lint/check.js";
import { anchored, EVERYTHING, not, oneOf } from "../pattern.js";
import * as entries from "../requirements/entries.js";
import { hasDuration, nameMatches } from "../requirements/fields.js";
import { aggregates, hasMatcher } from "../requirements/query-labels.js";
import { rangesAtMost } from "../requirements/query.js";
import { all, type Requirement } from "../requirements/requirement.js";
import {
  choice,
  duration,
  flag,
  listOrEmpty,
  name,
  nonEmptyList,
  optional,
  refuse,
  repeated,
  required,
  splitLabel,
  table,
  text,
  unlessEmpty,
  type Fields,
  type Limit,
  type Parser,
  type Values,
} from "../settings.js";
import { partPattern, wholePattern, type TemplatedPattern } from "./templated-pattern.js";

/** One check, set up by a block such as `label "severity" { … }` inside pint's `rule` block. */
export interface Instance {
  readonly name: string;
  /** Each id can stand in `# pint disable CHECK(ID)` to turn off only this instance of a check. */
  readonly ids: readonly string[];
  /** Returns the violations with the block's severity, and with its `comment` in each message. */
  readonly report: Requirement;
}

type Definition = Pick<Instance, "ids"> & { readonly requirement: Requirement };

const severity = choice("severity", SEVERITIES);

/** Makes the parser for a pint block that sets up `check`. It adds `severity` and `comment`. */
function checkBlock<F extends Fields>(
  check: string,
  defaultSeverity: LintSeverity,
  fields: F,
  define: (values: Values<F>) => Definition[],
): Parser<Instance[]> {
  const common = { severity: unlessEmpty(severity), comment: optional(text) };
  const parse = table("setting", { ...common, ...fields });
  return (setting) => {
    const values = parse(setting) as Values<F> & Values<typeof common>;
    const { severity = defaultSeverity, comment } = values;
    const remark = comment?.shown ? ` (${comment.shown.trim()})` : "";
    const finish = (found: Finding): Finding => ({
      ...found,
      severity,
      message: found.message + remark,
    });
    return define(values).map(({ ids, requirement }) => {
      return { name: check, ids, report: (rule, clock) => requirement(rule, clock).map(finish) };
    });
  };
}

/** Makes the parser for a pint block that has a pattern as its label, like `label "team.*" {}`. */
const patternBlock =
  <F extends Fields>(
    check: string,
    defaultSeverity: LintSeverity,
    fields: F,
    define: (key: TemplatedPattern, values: Values<F>) => Definition[],
  ): Parser<Instance[]> =>
  (setting) => {
    const { label, body } = splitLabel(wholePattern, setting);
    return checkBlock(check, defaultSeverity, fields, (values) => define(label, values))(body);
  };

// Lists the ids that `# pint disable CHECK(ID)` accepts for a `label` or `annotation` block. pint's
// versions and its manual spell the id in different ways.
function entryIds(key: string, value: string | undefined, required: string): string[] {
  const ids = [key, `${key}:${required}`];
  if (value === undefined) return ids;
  ids.push(`${key}=~${anchored(value)}:${required}`, `${key}:${required}:${anchored(value)}`);
  return [...ids, `${key}:${required}:${value}`, `${key}:${value}:${required}`];
}

const entryBlock = (check: string, kind: entries.EntryKind): Parser<Instance[]> =>
  patternBlock(
    check,
    "warning",
    {
      token: unlessEmpty(partPattern),
      value: unlessEmpty(wholePattern),
      values: listOrEmpty(text),
      required: flag,
    },
    (key, { token, value, values, required }) => {
      const checkValues = all(
        value && entries.valueMatches(kind, key, value, token?.findAll),
        values.length > 0 && entries.valueMatches(kind, key, oneOf(values), token?.findAll),
      );
      const checkPresence = all(entries.present(kind, key), entries.notEmpty(kind, key));
      const requirement: Requirement = (rule, clock) => {
        if (kind === "annotation" && rule.kind !== "alert") return [];
        const missing = required ? checkPresence(rule, clock) : [];
        return missing.length > 0 ? missing : checkValues(rule, clock);
      };
      return [{ ids: entryIds(key.source, value?.source, String(required)), requirement }];
    },
  );

const WEEK = 7 * 24 * 3600;

/** Writes a duration as pint does in the id of a check: 30d is "4w2d", and no limit is "0". */
function idOf(limit: Limit | undefined): string {
  const seconds = limit?.seconds ?? 0;
  const [weeks, rest] = [Math.floor(seconds / WEEK), seconds % WEEK];
  return (weeks ? `${weeks}w` : "") + (rest ? formatDuration(rest) : "") || "0";
}

const durationBlock = (key: "for" | "keep_firing_for"): Parser<Instance[]> =>
  checkBlock(
    "rule/for",
    "bug",
    { min: unlessEmpty(duration), max: unlessEmpty(duration) },
    ({ min, max, at }) => {
      if (!min && !max) refuse(at, 'this block needs "min" or "max"');
      const limits = `${idOf(min)}:${idOf(max)}`;
      const requirement = hasDuration(key, { min, max: max?.seconds ? max : undefined });
      // Since version 0.91, pint starts the id with the key, as in `for:5m:0`.
      return [{ ids: [limits, `${key}:${limits}`], requirement }];
    },
  );

const selector = (call?: TemplatedPattern): Parser<Instance[]> =>
  patternBlock(
    "promql/selector",
    "warning",
    { requiredLabels: required(nonEmptyList(name)) },
    (metric, { requiredLabels }) =>
      requiredLabels.map((label) => {
        const id = `${anchored(metric.source)}:${label.text}`;
        const ids = call ? [`${call.source}:${id}`, `${anchored(call.source)}:${id}`] : [id];
        return { ids, requirement: hasMatcher(metric, label, call) };
      }),
  );

const call: Parser<Instance[]> = (setting) => {
  const { label, body } = splitLabel(wholePattern, setting);
  const instances = table("setting", { selector: repeated(selector(label)) })(body).selector.flat();
  return instances.length > 0 ? instances : refuse(setting, 'this block needs a "selector" block');
};

const reject = patternBlock(
  "rule/reject",
  "bug",
  { label_keys: flag, label_values: flag, annotation_keys: flag, annotation_values: flag },
  (pattern, where) => {
    const definitions: Definition[] = [];
    const add = (part: string, requirement: Requirement): void => {
      definitions.push({ ids: [`${part}=~'${anchored(pattern.source)}'`], requirement });
    };
    for (const kind of ["label", "annotation"] as const) {
      if (where[`${kind}_keys`]) add("key", entries.absent(kind, pattern));
      if (where[`${kind}_values`]) add("val", entries.valueMatches(kind, EVERYTHING, not(pattern)));
    }
    return definitions;
  },
);

const aggregate = patternBlock(
  "promql/aggregate",
  "warning",
  { keep: listOrEmpty(name), strip: listOrEmpty(name) },
  (names, { keep, strip, at }) => {
    if (keep.length + strip.length === 0) refuse(at, 'this block needs "keep" or "strip"');
    return [...keep, ...strip].map((label) => {
      const check = aggregates(label, keep.includes(label));
      return {
        ids: [`${label.text}:${String(keep.includes(label))}`],
        requirement: (rule, clock) => (names.test(rule.name, rule) ? check(rule, clock) : []),
      };
    });
  },
);

const report = checkBlock(
  "rule/report",
  "bug",
  { comment: required(name), severity: required(severity) },
  () => [{ ids: [], requirement: ({ at }) => [{ at, message: "the policy reports this rule" }] }],
);

const ruleName = patternBlock("rule/name", "info", {}, (key) => [
  { ids: [anchored(key.source)], requirement: nameMatches(key) },
]);

const rangeQuery = checkBlock(
  "promql/range_query",
  "warning",
  { max: required(duration) },
  ({ max }) => [{ ids: [idOf(max), max.shown], requirement: rangesAtMost(max) }],
);

/** These are the parsers for the blocks inside pint's `rule` block that need no server. */
export const CHECK_BLOCKS = {
  label: repeated(entryBlock("rule/label", "label")),
  annotation: repeated(entryBlock("alerts/annotation", "annotation")),
  for: optional(durationBlock("for")),
  keep_firing_for: optional(durationBlock("keep_firing_for")),
  name: repeated(ruleName),
  reject: repeated(reject),
  report: optional(report),
  aggregate: repeated(aggregate),
  selector: repeated(selector()),
  call: repeated(call),
  range_query: optional(rangeQuery),
};
