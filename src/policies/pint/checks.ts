import { formatDuration } from "../../languages/promql/literals.js";
import { SEVERITIES, type LintSeverity } from "../../lint/check.js";
import { anchored, EVERYTHING, not, oneOf } from "../pattern.js";
import { absent, notEmpty, present, valued, type EntryKind } from "../require/entries.js";
import { lasts, named } from "../require/fields.js";
import { aggregates, hasMatcher } from "../require/query-labels.js";
import { rangesAtMost } from "../require/query.js";
import { all, type Requirement } from "../require/requirement.js";
import {
  choice,
  duration,
  flag,
  list,
  name,
  optional,
  preset,
  refuse,
  repeated,
  required,
  someOf,
  splitLabel,
  table,
  text,
  unlessEmpty,
  type Field,
  type Fields,
  type Limit,
  type Parser,
  type Text,
  type Values,
} from "../settings.js";
import { partPattern, wholePattern, type TemplatedPattern } from "./templated-pattern.js";

/** One check that a block inside `rule` sets up. */
export interface Instance {
  readonly name: string;
  /** What can stand in `# pint disable name(…)` for it. */
  readonly ids: readonly string[];
  readonly severity: LintSeverity;
  readonly comment: Text | undefined;
  readonly requirement: Requirement;
}

type Definition = Pick<Instance, "ids" | "requirement">;

const severity = choice("severity", SEVERITIES);

/** Declares a block: its check's name, its usual severity, and its own settings. */
function plain<F extends Fields>(
  check: string,
  usual: LintSeverity,
  fields: F,
  define: (values: Values<F>) => Definition[],
): Parser<Instance[]> {
  const common = { severity: unlessEmpty(severity), comment: optional(text) };
  const parse = table("setting", { ...common, ...fields }) as Parser<
    Values<F> & Values<typeof common>
  >;
  return (setting) => {
    const values = parse(setting);
    return define(values).map((each) => ({
      ...each,
      name: check,
      severity: values.severity ?? usual,
      comment: values.comment,
    }));
  };
}

/** The same for a block with a pattern in front. */
const keyed =
  <F extends Fields>(
    check: string,
    usual: LintSeverity,
    fields: F,
    define: (key: TemplatedPattern, values: Values<F>) => Definition[],
  ): Parser<Instance[]> =>
  (setting) => {
    const { label, body } = splitLabel(wholePattern, setting);
    return plain(check, usual, fields, (values) => define(label, values))(body);
  };

const entry = (check: string, kind: EntryKind): Parser<Instance[]> =>
  keyed(
    check,
    "warning",
    {
      token: unlessEmpty(partPattern),
      value: unlessEmpty(wholePattern),
      values: preset(list(text), []),
      required: flag,
    },
    (key, { token, value, values, required }) => {
      const checkValues = all(
        value && valued(kind, key, value, token?.findAll),
        values.length > 0 && valued(kind, key, oneOf(values), token?.findAll),
      );
      const checkPresence = all(required && present(kind, key), required && notEmpty(kind, key));
      const requirement: Requirement = (rule, clock) => {
        if (kind === "annotation" && rule.kind !== "alert") return [];
        const missing = checkPresence(rule, clock);
        return missing.length > 0 ? missing : checkValues(rule, clock);
      };
      // pint's versions and its manual spell an instance in different ways.
      const [k, r, v] = [key.source, String(required), value?.source];
      const withValue =
        v === undefined
          ? []
          : [
              `${k}=~${anchored(v)}:${r}`,
              `${k}:${r}:${anchored(v)}`,
              `${k}:${r}:${v}`,
              `${k}:${v}:${r}`,
            ];
      return [{ ids: [k, `${k}:${r}`, ...withValue], requirement }];
    },
  );

const WEEK = 7 * 24 * 3600;

/** pint spells 30d as 4w2d. */
function idOf(limit: Limit | undefined): string {
  const seconds = limit?.seconds ?? 0;
  const [weeks, rest] = [Math.floor(seconds / WEEK), seconds % WEEK];
  return (weeks ? `${weeks}w` : "") + (rest ? formatDuration(rest) : "") || "0";
}

const lasting = (key: "for" | "keep_firing_for"): Parser<Instance[]> =>
  plain(
    "rule/for",
    "bug",
    { min: unlessEmpty(duration), max: unlessEmpty(duration) },
    ({ min, max, at }) => {
      if (!min && !max) refuse(at, 'this block needs "min" or "max"');
      const limits = `${idOf(min)}:${idOf(max)}`;
      return [
        {
          // Since 0.91, pint puts the key in front.
          ids: [limits, `${key}:${limits}`],
          requirement: lasts(key, { min, max: max?.seconds ? max : undefined }),
        },
      ];
    },
  );

const selector = (call?: TemplatedPattern): Parser<Instance[]> =>
  keyed(
    "promql/selector",
    "warning",
    { requiredLabels: required(someOf(name)) },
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

const reject = keyed(
  "rule/reject",
  "bug",
  { label_keys: flag, label_values: flag, annotation_keys: flag, annotation_values: flag },
  (pattern, where) =>
    (["label", "annotation"] as const).flatMap((kind) => [
      ...(where[`${kind}_keys`]
        ? [{ ids: [`key=~'${anchored(pattern.source)}'`], requirement: absent(kind, pattern) }]
        : []),
      ...(where[`${kind}_values`]
        ? [
            {
              ids: [`val=~'${anchored(pattern.source)}'`],
              requirement: valued(kind, EVERYTHING, not(pattern)),
            },
          ]
        : []),
    ]),
);

const aggregate = keyed(
  "promql/aggregate",
  "warning",
  { keep: preset(list(name), []), strip: preset(list(name), []) },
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

const report = plain(
  "rule/report",
  "bug",
  { comment: required(name), severity: required(severity) },
  () => [{ ids: [], requirement: ({ at }) => [{ at, message: "the policy reports this rule" }] }],
);

const once =
  (parse: Parser<Instance[]>): Field<Instance[][]> =>
  (...args) => [optional(parse)(...args) ?? []];

/** The blocks inside `rule` that need no server. */
export const CHECK_BLOCKS = {
  label: repeated(entry("rule/label", "label")),
  annotation: repeated(entry("alerts/annotation", "annotation")),
  for: once(lasting("for")),
  keep_firing_for: once(lasting("keep_firing_for")),
  name: repeated(
    keyed("rule/name", "info", {}, (key) => [
      { ids: [anchored(key.source)], requirement: named(key) },
    ]),
  ),
  reject: repeated(reject),
  report: once(report),
  aggregate: repeated(aggregate),
  selector: repeated(selector()),
  call: repeated(call),
  range_query: once(
    plain("promql/range_query", "warning", { max: required(duration) }, ({ max }) => [
      { ids: [idOf(max), max.shown], requirement: rangesAtMost(max) },
    ]),
  ),
} satisfies Record<string, Field<Instance[][]>>;
