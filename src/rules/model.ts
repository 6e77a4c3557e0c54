import type { Action, Engine } from "../languages/actions/tree.js";
import type { Query } from "../languages/promql/tree.js";
import type { Place, YamlFile, YamlMap, YamlScalar } from "../languages/yaml/tree.js";
import type { DialectName } from "../options.js";
import type { Finding } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";
import type { LocatedText } from "../text/located-text.js";
import type { Outline } from "../containers/yaml/locate.js";
import type { MaskedTemplate } from "../containers/yaml/templates/read-template.js";

// The one model of a rule file. `readRuleFile` gives the first half, which is all that the
// formatter needs. `readRules` works out the second half on demand.

export type RuleFile = ReadableFile | OtherText;
export type ReadableFile = YamlRules | QueryFile;

export interface YamlRules {
  readonly kind: "yaml";
  readonly text: string;
  readonly yaml: YamlFile;
  readonly outline: Outline;
  readonly expressions: readonly Expression[];
  readonly embedded: readonly EmbeddedFile[];
  /** A label or an annotation looks like another tool's template, so the whole file may be one. */
  readonly strayTemplate: Finding | undefined;
  /** For a template. Then `yaml` is its masked form, which has the same offsets as `text`. */
  readonly masked: MaskedTemplate | undefined;
}

/** A `.promql` file. It has one expression, or none if it holds only comments. */
export interface QueryFile {
  readonly kind: "query";
  readonly text: string;
  readonly expressions: readonly Expression[];
}

/** A text whose rules cannot be read. The finding says why. */
export interface OtherText {
  readonly kind: "legacy" | "template" | "unreadable";
  readonly text: string;
  readonly finding: Finding;
}

/** A rule file in a scalar, as in a ConfigMap. Its offsets count in the scalar's value. */
export interface EmbeddedFile {
  readonly host: YamlScalar;
  readonly place: Place;
  readonly key: string;
  readonly file: RuleFile;
}

/** The text of a query. Several rules can share one, through aliases or merge keys. */
export interface Expression {
  readonly source: string;
  /** Undefined in a `.promql` file. */
  readonly site: ExpressionSite | undefined;
  /** The language that it is read as. */
  readonly dialect: DialectName;
  /** True where it counts as PromQL only for want of a sign, so that an error names the setting. */
  readonly isDialectAssumed: boolean;
  readonly reading: Reading;
  /** For an expression with actions in it, whose `reading` is a note. */
  readonly withHoles?: QueryWithHoles | undefined;
  /** Frees the memory of `reading` and `withHoles`. They are parsed again if they are needed. */
  releaseTree(): void;
}

/** A query of which a template fills in parts. */
export interface QueryWithHoles {
  /** It has a stand-in for each hole. */
  readonly query: Query;
  readonly holes: readonly Hole[];
  readonly engine: Engine;
}

/** Actions that write a part of a query. The span counts in the expression. */
export interface Hole extends Span {
  readonly kind: HoleKind;
  readonly text: string;
  readonly actions: readonly Action[];
  readonly standIn: string;
}

/**
 * `text` is in a string or a comment. The last four are in a selector's braces: `{HOLE}`,
 * `{a HOLE "b"}`, `{a=HOLE}` and `{a="b"HOLE}`. In LogQL, a `stream` starts a pipeline, a `stage`
 * goes on with it, and a `value` can follow a line filter too.
 */
export type HoleKind =
  | "text"
  | "number"
  | "name"
  | "stream"
  | "stage"
  | "matcher"
  | "operator"
  | "value"
  | "moreMatchers";

/** Why an expression cannot be read or rewritten safely. */
export interface Obstacle {
  readonly code: string;
  readonly why: string;
}

export interface ExpressionSite {
  readonly scalar: YamlScalar;
  /** Where the scalar is written. */
  readonly place: Place;
  /** Where each rule or unit test that uses it is written. */
  readonly users: readonly Place[];
  /** True when something that is not a rule's `expr` has the same value, by an anchor. */
  readonly isShared: boolean;
}

/** The parsed query, or why there is none. Offsets count in the expression. */
export type Reading = { query: Query; problem?: never } | { query?: never; problem: Finding };

/** Groups and rules with merge keys and aliases resolved. A field of the wrong type is absent. */
export interface RuleSet {
  /** Undefined for a `.promql` file. */
  readonly yaml: YamlFile | undefined;
  readonly roots: readonly Root[];
  readonly groups: readonly Group[];
  readonly rules: readonly Rule[];
  /** Those on no group and no rule. */
  readonly comments: readonly Comment[];
}

/** A mapping that has, or should have, the key `groups`. */
export interface Root {
  readonly map: YamlMap;
  /** True for a whole document, false for the `spec` of a manifest. */
  readonly isDocument: boolean;
}

/** The keys and values of one rule or group. The span runs from its first key to its last value. */
export interface Fields extends Span {
  /** Returns the positions of the keys that are written in the span, in order. */
  keys(): Span[];
  /** Returns the position of the key with this name, which may be inherited from elsewhere. */
  keyNamed(name: string): Span | undefined;
  /** Returns the value of a key, or undefined when it is missing, null, a list or a mapping. */
  textOf(name: string): LocatedText | undefined;
  /** Returns all fields as JSON data, sorted by name, so that layout and key order do not show. */
  toData(): { readonly name: string; readonly value: unknown }[];
}

interface Item {
  readonly name: string;
  /** The name, or the first key. */
  readonly at: Span;
  /** This field is undefined for a query that is written without a rule around it. */
  readonly fields: Fields | undefined;
  /** True where a server reads the mapping as it is, so that an unknown key is an error. */
  readonly isStrict: boolean;
  /** vmalert's query language and templates go beyond those of Prometheus. */
  readonly isVictoriaMetrics: boolean;
  /** The language of its query. For a group, that of the first. */
  readonly dialect: DialectName;
  readonly comments: readonly Comment[];
  /** The comments at the top of the file. */
  readonly fileComments: readonly Comment[];
  readonly path: string;
}

export interface Group extends Item {
  readonly fields: Fields;
  readonly interval: Duration | undefined;
  readonly queryOffset: Duration | undefined;
  /** The most series or alerts that each rule of the group may produce. */
  readonly limit: LocatedText | undefined;
  /** The value of Thanos's `partial_response_strategy`. */
  readonly strategy: LocatedText | undefined;
  /** The VictoriaMetrics tenant whose data the group reads. */
  readonly tenant: string | undefined;
  /** The items of Mimir's `source_tenants`. An item that is a list or a mapping has no name. */
  readonly sourceTenants: readonly { readonly at: Span; readonly name: string | undefined }[];
  readonly labels: readonly Entry[];
  readonly rules: readonly Rule[];
  /** All groups of its file, itself among them. */
  readonly fileGroups: readonly Group[];
}

export interface Rule extends Item {
  /** A `query` is a `.promql` file, a unit test, or a rule without a name. */
  readonly kind: "alert" | "record" | "query";
  readonly group: Group | undefined;
  /** True among other settings, as in Helm values. */
  readonly isInValues: boolean;
  readonly expr: LocatedText | undefined;
  readonly expression: Expression | undefined;
  /** Undefined for a missing or empty `expr`. */
  readonly reading: Reading | undefined;
  /** Only a query that Prometheus accepts. Most of MetricsQL's are such, and none of LogQL's. */
  readonly query: Query | undefined;
  readonly for: Duration | undefined;
  readonly keepFiringFor: Duration | undefined;
  readonly ownLabels: readonly Entry[];
  /** With those of the group. */
  readonly labels: readonly Entry[];
  readonly annotations: readonly Entry[];
  /** From `# pint file/owner`. */
  readonly fileOwner: string | undefined;
}

/** A label or an annotation. A null value reads as "". */
export interface Entry {
  readonly key: LocatedText;
  readonly value: LocatedText;
  /** The value as Prometheus parses it: without Flux's escapes, and with the same offsets. */
  readonly template: string;
  /** False where the `{{ }}` in it may be for Helm, Ansible or vmalert, and not for Prometheus. */
  readonly isFinal: boolean;
}

export interface Duration {
  readonly at: Span;
  readonly text: string;
  /** Undefined when the text is no duration. */
  readonly seconds: number | undefined;
}

export interface Comment extends Span {
  readonly text: string;
}

export const entryNamed = (entries: readonly Entry[], name: string): Entry | undefined =>
  entries.find(({ key }) => key.value === name);

export const embeddedIn = (file: RuleFile | undefined): readonly EmbeddedFile[] =>
  file?.kind === "yaml" ? file.embedded : [];
