import type {
  Comment,
  Container,
  EmbeddedSite,
  Fields,
  Obstacle,
  QuerySite,
  Root,
  UnreadFile,
} from "../containers/container.js";
import type { QueryWithHoles } from "../containers/holes/hole.js";
import type { Query } from "../languages/promql/tree.js";
import type { DialectName } from "../options.js";
import type { Finding } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";
import type { LocatedText } from "../text/located-text.js";

export type { Comment, Obstacle };

// `readRuleFile` returns a `RuleFile` with its queries, which is all that the formatter needs.
// `readRules` turns that into a `RuleSet` with groups and rules, for lint and unit tests.

export type RuleFile = ReadableFile | UnreadFile;

export interface ReadableFile {
  readonly kind: "readable";
  readonly text: string;
  readonly container: Container;
  readonly expressions: readonly Expression[];
  readonly embedded: readonly EmbeddedFile[];
  /** This field is true for a file inside a value of another file, as in a ConfigMap. */
  readonly isEmbedded: boolean;
}

/** A rule file inside a value of another file. Offsets in `file` count in the decoded value. */
export interface EmbeddedFile {
  readonly site: EmbeddedSite;
  readonly file: RuleFile;
}

/** One written query with its dialect. Several rules can share it, through aliases or merge keys. */
export interface Expression {
  readonly source: string;
  readonly site: QuerySite;
  readonly dialect: DialectName;
  /** This field is true when no dialect was set or detected, so PromQL is assumed. */
  readonly isDialectAssumed: boolean;
  readonly reading: Reading;
  /** This field is set when the query has template actions that could be read. `reading` is then a note. */
  readonly withHoles?: QueryWithHoles | undefined;
  /** Frees the memory of `reading` and `withHoles`. The query is parsed again if they are needed. */
  releaseTree(): void;
}

/** The parsed query, or the finding that says why it was not parsed. Offsets count in the query. */
export type Reading = { query: Query; problem?: never } | { query?: never; problem: Finding };

/** A file's groups and rules, with aliases resolved. A field whose value has the wrong type is absent. */
export interface RuleSet {
  readonly container: Container;
  readonly roots: readonly Root[];
  readonly groups: readonly Group[];
  readonly rules: readonly Rule[];
  /** This field is true when the top level of the file is a list, and not a mapping with `groups`. */
  readonly isList: boolean;
  /** The comments that belong to no group and no rule. */
  readonly comments: readonly Comment[];
}

/** The properties that rules and groups have in common. */
interface Item {
  readonly name: string;
  /** The position for a finding about the whole rule or group: its name, or else its first key. */
  readonly at: Span;
  /** This field is undefined for a query that is written without a rule around it. */
  readonly fields: Fields | undefined;
  /** This field is true when a server loads the keys as written, so that an unknown key is an error. */
  readonly isStrict: boolean;
  /** This field is true when vmalert loads the item. It accepts more than Prometheus does. */
  readonly isVictoriaMetrics: boolean;
  /** The language of the rule's query. A group has the language of its first rule. */
  readonly dialect: DialectName;
  readonly comments: readonly Comment[];
  /** The comments at the top of the file, above the first group or rule. */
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
  /** All groups of the same file, including this group. */
  readonly fileGroups: readonly Group[];
}

export interface Rule extends Item {
  /** The kind `query` stands for a `.promql` file, a unit test's query, or a rule without a name. */
  readonly kind: "alert" | "record" | "query";
  readonly group: Group | undefined;
  /** This field is true when the rule is written among other settings, as in Helm values. */
  readonly isInValues: boolean;
  /** The query's position. It is undefined when `expr` is missing or the query is the whole file. */
  readonly expr: LocatedText | undefined;
  readonly expression: Expression | undefined;
  /** This field is undefined when `expr` is missing or empty. */
  readonly reading: Reading | undefined;
  /** The query as PromQL, if Prometheus accepts it. That holds for most MetricsQL, and for no LogQL. */
  readonly query: Query | undefined;
  readonly for: Duration | undefined;
  readonly keepFiringFor: Duration | undefined;
  readonly ownLabels: readonly Entry[];
  /** The rule's own labels together with the labels that it inherits from its group. */
  readonly labels: readonly Entry[];
  readonly annotations: readonly Entry[];
  /** The owner that a `# pint file/owner` comment gives to the rule's file. */
  readonly fileOwner: string | undefined;
}

/** A label or an annotation. A null value reads as "". */
export interface Entry {
  readonly key: LocatedText;
  readonly value: LocatedText;
  /**
   * The text that the server parses as a template: the escapes of Helm, Jinja, Terraform and Flux are
   * undone. It is `value` itself when there are none, and it is empty when it cannot be known.
   */
  readonly template: LocatedText;
  /** This field is false when a `{{ }}` in `template` may still be for Helm or Ansible. */
  readonly isFinal: boolean;
  /** This field is true when another tool writes a part of the template, which lint cannot check. */
  readonly hasUnknownPart: boolean;
}

export interface Duration {
  readonly at: Span;
  readonly text: string;
  /** This field is undefined when the text is not a valid duration. */
  readonly seconds: number | undefined;
}

export const entryNamed = (entries: readonly Entry[], name: string): Entry | undefined =>
  entries.find(({ key }) => key.value === name);
