import type { Engine } from "../languages/actions/tree.js";
import type { Query } from "../languages/promql/tree.js";
import type { DialectName, Options } from "../options.js";
import { spanAt, type Finding } from "../text/diagnostic.js";
import type { Edit, Span } from "../text/edits.js";
import type { LocatedText } from "../text/located-text.js";
import type { SpanTest } from "../text/spans.js";
import type { QueryWithHoles } from "./holes/hole.js";

/**
 * A parsed text that holds queries, such as a YAML file. A container finds the queries, maps their
 * offsets, writes edits back and verifies them, so that no caller needs to know its syntax.
 */
export interface Container {
  /** The name of the folder in `src/containers/` that implements this container. */
  readonly name: string;
  readonly text: string;
  readonly queries: readonly QuerySite[];
  readonly embedded: readonly EmbeddedSite[];
  /** The comments in the container's own syntax, such as YAML's comments. */
  readonly comments: readonly Comment[];
  /** The template engine whose actions are read as holes in queries, if the edition reads them. */
  readonly engine?: Engine | undefined;
  /** This field is set when the text as a whole is a template, such as a file of a Helm chart. */
  readonly template?: TemplateActions | undefined;
  /** This note is set when a label or an annotation suggests that the file may be a template. */
  readonly strayTemplate?: Finding | undefined;
  /** Returns the multi-line values that are neither queries nor embedded files. */
  otherBlocks(): readonly LocatedText[];
  /** Returns the key or value that holds a span, or undefined when no edit there would be safe. */
  siteAt(span: Span): Site | undefined;
  /** Returns a test of whether a `rulefmt-ignore` comment or an ignored line protects a site. */
  ignoreTest(comments: readonly Span[], isOnIgnoredLines: SpanTest): (site: Site) => boolean;
  /** Throws a `SourceError` unless the spliced text keeps all comments and changes only these sites. */
  verify(splices: ReadonlyMap<Site, Splice>, verification: Verification): void;
}

/** `full` also reads the texts with a second parser. `quick` is only for a result that is not written. */
export type Verification = "full" | "quick";

export type Site = QuerySite | ValueSite;

/** The place of one query in a container. Several rules can share it, as through a YAML alias. */
export interface QuerySite {
  /** The query with quotes and escapes decoded. A template's actions are still in it. */
  readonly source: string;
  /** Maps offsets in the query to the container. It is undefined when the query is the whole text. */
  readonly text: LocatedText | undefined;
  /** This field is true when `source` spells a missing value, such as YAML's `null`. */
  readonly isNull?: boolean;
  /** Queries have the same `document` when one server loads them together, as in one manifest. */
  readonly document?: object | undefined;
  /** The reason why the formatter keeps this query's layout, although a rewrite may edit it. */
  readonly layoutObstacle?: Obstacle | undefined;
  /** Returns the dialect that the text around the query implies, as `kind: VMRule` does. */
  impliedDialect?(): DialectName | undefined;
  /** Returns the reason why `source` is not the query that a server gets, such as a `!vault` tag. */
  readingObstacle?(): Obstacle | undefined;
  /** Returns a comment in the query that hides later lines, because the container joins them. */
  findSwallowingComment?(parsedComments?: readonly Span[]): Span | undefined;
  /** Returns edits that give the query back the line breaks that the container has joined. */
  unfold?(query: Query): Edit[];
  /**
   * Returns the splice that writes a formatted query here, or undefined when it is there already.
   * With `withHoles`, `formatted` has stand-ins, and the site puts the template's actions back.
   */
  write(
    formatted: string,
    options: Options,
    withHoles?: QueryWithHoles,
  ): Splice | Obstacle | undefined;
}

/** The place of a key, or of a value that is not a query, such as a label. */
export interface ValueSite {
  readonly text: LocatedText;
  /** Turns edits to the decoded value into a splice, and adds the quotes and escapes that it needs. */
  edit(edits: readonly Edit[]): Splice | Obstacle;
}

/** A value that holds a whole file, as in a ConfigMap. Offsets in `content` count in the value. */
export interface EmbeddedSite extends ValueSite {
  /** The key under which the value is written. It serves as the embedded file's name. */
  readonly key: string;
  readonly content: Container | UnreadFile;
  /** Returns the dialect that the text around the value implies, as Loki's `loki_rule` label does. */
  impliedDialect(): DialectName | undefined;
}

/** The edits to a container's text that give one site the new decoded `value`. */
export interface Splice {
  readonly edits: readonly Edit[];
  readonly value: string;
}

/** A text whose queries cannot be read. The finding says why. */
export interface UnreadFile {
  readonly kind: "legacy" | "template" | "unreadable";
  /** If the error follows a complete first YAML document, this is the text that Prometheus loads. */
  readonly loadedText?: string;
  /** This YAML error is set when the text passes for a template, but no action can be its cause. */
  readonly refusal?: Finding | undefined;
  readonly text: string;
  readonly finding: Finding;
}

/** Tells which parts of a template depend on the values with which it is rendered. */
export interface TemplateActions {
  /** Returns true when an action, such as `{{ .Values.x }}`, starts in the span. */
  hasActionIn(span: Span): boolean;
  /** Returns false when a branch or an action can add a key to this rule or group, or remove one. */
  hasFixedKeys(fields: Span): boolean;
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

export interface Comment extends Span {
  readonly text: string;
}

/** A reason why a query or a file cannot be read or rewritten safely. */
export interface Obstacle {
  readonly code: string;
  readonly why: string;
}

/** Builds the note which tells the user that an obstacle made rulefmt skip a query or a file. */
export function leftAlone({ code, why }: Obstacle, at = spanAt(0)): Finding {
  return { severity: "note", code, at, message: `left alone: ${why}`, skipReason: why };
}

/** A mapping that has, or should have, the key `groups`. */
export interface Root {
  readonly fields: Fields;
  /** This field is true for a whole document, and false for the `spec` of a manifest. */
  readonly isDocument: boolean;
}
