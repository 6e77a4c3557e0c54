import type { Span } from "../../text/edits.js";
import { isDurationText, isQuoted, isUnquotedUtf8Name, signedValue } from "./literals.js";
import { spell } from "./tokens.js";
import {
  functionNameOf,
  keywordOf,
  nodesOfKind,
  walk,
  type Clause,
  type Expr,
  type Token,
} from "./tree.js";

// rulefmt parses the PromQL of every Prometheus version. This file lists the features that came
// after Prometheus 2.42, according to Prometheus's changelog, and finds their uses in a query.

/** rulefmt assumes this Prometheus version when it knows nothing about the user's server. */
export const ASSUMED_VERSION = "3.16";

export const FUNCTIONS_FLAG = "promql-experimental-functions";
export const UNQUOTED_NAMES_FLAG = "promql-unquoted-utf8-names";

/** Says which Prometheus versions accept a feature of PromQL, and whether they need a flag. */
interface History {
  /** This is the first Prometheus version that has the feature. */
  readonly since: string;
  /** While the feature is experimental, Prometheus needs this value of `--enable-feature`. */
  readonly flag?: string;
  /** From this Prometheus version on, the feature works without its flag. */
  readonly stableSince?: string;
}

export interface Feature extends History {
  /** Aggregations count as functions. `name` and `literal` are ways to write names and numbers. */
  readonly kind: "function" | "operator" | "modifier" | "name" | "literal";
  /** This is the function's name, the keyword in lower case, or a description for messages. */
  readonly name: string;
}

const QUOTED_NAME = "a name in quotes";
const UNQUOTED_UTF8_NAME = "such a name without quotes";
export const COLON_IN_LABEL = "a label name with a colon";
export const DURATION_ARITHMETIC = "arithmetic in a duration";
const DURATION_WITHOUT_UNIT = "a duration without a unit";
const DURATION_AS_NUMBER = "a duration as a number";
const NUMBER_WITH_UNDERSCORE = 'a number with "_"';

const experimentalSince = (since: string): History => ({ since, flag: FUNCTIONS_FLAG });

const ARITHMETIC_FEATURE: Feature = {
  kind: "literal",
  name: DURATION_ARITHMETIC,
  since: "3.4",
  flag: "promql-duration-expr",
  stableSince: "3.14",
};

/** The functions in a duration, as in `a[step() * 2]`, came later than its operators. Newest is first. */
const DURATION_FUNCTIONS = [
  { names: ["min_of", "max_of"], since: "3.13" },
  // The changelog has no entry for `range()` in a duration, so it is listed with the older `step()`.
  { names: ["step", "range"], since: "3.6" },
];

const HISTORY: Record<Feature["kind"], readonly (readonly [names: string[], History])[]> = {
  function: [
    [["histogram_stddev", "histogram_stdvar"], { since: "2.47" }],
    [["mad_over_time", "sort_by_label", "sort_by_label_desc"], experimentalSince("2.49")],
    [["histogram_avg"], { since: "2.51" }],
    [["limitk", "limit_ratio"], experimentalSince("2.54")],
    [["info"], experimentalSince("2.55")],
    [["double_exponential_smoothing"], experimentalSince("3.0")],
    [["ts_of_min_over_time", "ts_of_max_over_time"], experimentalSince("3.5")],
    [["ts_of_last_over_time"], experimentalSince("3.5")],
    [["first_over_time"], { since: "3.7", flag: FUNCTIONS_FLAG, stableSince: "3.14" }],
    [["ts_of_first_over_time"], experimentalSince("3.7")],
    [["histogram_quantiles"], experimentalSince("3.11")],
    [["start", "end", "range", "step"], experimentalSince("3.12")],
    [["min_of", "max_of"], experimentalSince("3.13")],
    [["start_timestamp"], experimentalSince("3.14")],
    [["integral"], experimentalSince("3.16")],
  ],
  operator: [
    [["</", ">/"], { since: "3.11" }],
    [["bitand", "bitor", "bitxor"], { since: "3.17" }],
  ],
  modifier: [
    [
      ["anchored", "smoothed"],
      { since: "3.7", flag: "promql-extended-range-selectors", stableSince: "3.16" },
    ],
    [["fill", "fill_left", "fill_right"], { since: "3.10", flag: "promql-binop-fill-modifiers" }],
  ],
  name: [
    [[QUOTED_NAME, COLON_IN_LABEL], { since: "3.0" }],
    [[UNQUOTED_UTF8_NAME], { since: "3.16", flag: UNQUOTED_NAMES_FLAG, stableSince: "3.17" }],
  ],
  literal: [
    [[DURATION_WITHOUT_UNIT, DURATION_AS_NUMBER, NUMBER_WITH_UNDERSCORE], { since: "2.54" }],
  ],
};

/** A recording rule's `metadata` describes the metric that it writes. It is a key, and not PromQL. */
export const RULE_METADATA = { key: "metadata", since: "3.17" };

const FEATURES = new Map<string, Feature>();
for (const kind of Object.keys(HISTORY) as Feature["kind"][])
  for (const [names, history] of HISTORY[kind])
    for (const name of names) FEATURES.set(name, { kind, name, ...history });

/** Compares major and minor version numbers only, so "3.5.1-rc.0" counts as "3.5". */
function isBefore(version: string, other: string): boolean {
  const [major = 0, minor = 0] = version.split(".").map((part) => parseInt(part));
  const [otherMajor = 0, otherMinor = 0] = other.split(".").map((part) => parseInt(part));
  return major === otherMajor ? minor < otherMinor : major < otherMajor;
}

/** Returns true when this Prometheus version is too old for the feature, whatever its flags. */
export const isMissingFrom = ({ since }: History, version: string): boolean =>
  isBefore(version, since);

/** Returns the `--enable-feature` value that this Prometheus version needs for the feature, if any. */
export const flagNeededIn = (
  { flag, stableSince }: Feature,
  version: string,
): string | undefined => (stableSince && !isBefore(version, stableSince) ? undefined : flag);

export interface FeatureUse {
  readonly feature: Feature;
  readonly at: Span;
  /** This is the query's own spelling of the feature, such as `LIMITK` or `http.requests`. */
  readonly text: string;
}

/** Lists each place where a valid expression uses a feature that Prometheus 2.42 lacks. */
export function featuresIn(root: Expr): FeatureUse[] {
  const uses: FeatureUse[] = [];
  const add = (at: Token | Expr, name: string): void => {
    const feature = FEATURES.get(name);
    if (feature) uses.push({ feature, at, text: "text" in at ? at.text : spell(at) });
  };
  const addName = (name: Token): void => {
    if (isQuoted(name)) add(name, QUOTED_NAME);
    else if (isUnquotedUtf8Name(name)) add(name, UNQUOTED_UTF8_NAME);
  };
  const addLabels = (clause: Clause | undefined): void => {
    for (const label of clause?.labels?.items ?? []) {
      addName(label);
      if (!isQuoted(label) && label.text.includes(":")) add(label, COLON_IN_LABEL);
    }
  };
  const addDuration = (duration: Expr | undefined): void => {
    if (!duration || isClassicDuration(duration)) return;
    const isComputed = signedValue(duration) === undefined;
    if (isComputed)
      uses.push({ feature: arithmeticIn(duration), at: duration, text: spell(duration) });
    else add(duration, DURATION_WITHOUT_UNIT);
  };

  walk(root, (node) => {
    if (node.kind === "number") {
      if (isDurationText(node.token.text)) add(node, DURATION_AS_NUMBER);
      else if (node.token.text.includes("_")) add(node, NUMBER_WITH_UNDERSCORE);
    } else if (node.kind === "selector") {
      if (node.name) addName(node.name);
      for (const { name } of node.matchers?.items ?? []) addName(name);
    } else if (node.kind === "chain") {
      for (const { operator, matching, group, fills } of node.links) {
        addLabels(matching);
        addLabels(group);
        for (const { keyword } of fills) add(keyword, keywordOf(keyword));
        add(operator, keywordOf(operator));
      }
    } else if (node.kind === "call" || node.kind === "aggregation") {
      add(node.name, functionNameOf(node));
      if (node.kind === "aggregation") addLabels(node.grouping);
    } else if (node.kind === "range") {
      addDuration(node.duration);
      addDuration(node.step);
    } else if (node.kind === "modifier") {
      add(node.keyword, keywordOf(node.keyword));
      if (keywordOf(node.keyword) === "offset") addDuration(node.value);
    }
  });
  return uses;
}

/** Returns the feature of a computed duration, with the version that has all of its functions. */
function arithmeticIn(duration: Expr): Feature {
  const called = nodesOfKind(duration, "call").map(({ name }) => keywordOf(name));
  const newest = DURATION_FUNCTIONS.find(({ names }) =>
    names.some((name) => called.includes(name)),
  );
  return newest ? { ...ARITHMETIC_FEATURE, since: newest.since } : ARITHMETIC_FEATURE;
}

/** Returns true for a duration that every Prometheus version reads, such as `5m` or `-1h`. */
function isClassicDuration(node: Expr): boolean {
  const literal = node.kind === "unary" && node.sign.text === "-" ? node.expr : node;
  return literal.kind === "number" && isDurationText(literal.token.text);
}
