import type { UnsafeUse } from "../engine.js";
import type { Value } from "../value.js";

// These types extend the shared `Value` with what a Go template can build: dictionaries, lists,
// sets of files and rendered text.

export type Place = Omit<UnsafeUse, "reason">;

/** Ends the analysis of a chart at the first use of the rules that is not known to be safe. */
export class UnsafeUseFound extends Error {
  readonly use: UnsafeUse;

  constructor(place: Place, reason: string) {
    super(reason);
    this.use = { template: place.template, line: place.line, reason };
  }
}

/** Everything that an expression of a template can evaluate to. Each property is one possibility. */
export interface HelmValue {
  /** The value can be a part of the rule file. */
  readonly data: Value;
  readonly collections: readonly Collection[];
  readonly texts: readonly Text[];
  /** The value can be `.Files`, or the result of `.Files.Glob`, with these files. */
  readonly files: readonly ChartFile[];
  /** The value can be something that the analysis does not track, and that holds no query. */
  readonly isUnknown: boolean;
  /** The value can hold queries at key paths that are not known, as `include … | fromYaml` does. */
  readonly hasBuriedRules: boolean;
  /** This is set for a condition whose result is certain, such as `eq "a" "b"`. */
  readonly truth?: boolean;
  /** This is set for a condition such as `kindIs "string" .`, which tells each branch more. */
  readonly narrowing?: Narrowing;
}

export interface Narrowing {
  readonly subject: HelmValue;
  readonly ifTrue: HelmValue;
  readonly ifFalse: HelmValue;
}

/** A dictionary or a list that a template builds. `set` and `merge` change it in place. */
export interface Collection {
  /** The keys of a list are "0", "1" and so on. */
  readonly members: Map<string, HelmValue>;
  /** This stands for the members whose keys are not known. */
  others: HelmValue;
  /** This is true if the collection is certainly a list. */
  readonly isList?: boolean;
}

export interface ChartFile {
  /** The path inside the chart, with slashes, as `.Files.Get` takes it. */
  readonly name: string;
  /** The absolute path, with symbolic links resolved. */
  readonly path: string;
  readonly read: () => string;
}

/** Describes every text that a piece of a template can render. */
export type Text =
  | { readonly kind: "literal"; readonly text: string }
  /** This text holds no query. If it is the content of one of `sources`, `tpl` can run it. */
  | { readonly kind: "unknown"; readonly sources: readonly ChartFile[] }
  /** This marks a template whose own text has the queries that are being formatted. */
  | { readonly kind: "ownRules" }
  | RulesText
  | CompositeText;

/** A `loop` renders its parts any number of times, in any order. */
export interface CompositeText {
  readonly kind: "sequence" | "choice" | "loop";
  readonly parts: readonly Text[];
  readonly holdsRules: boolean;
  /** The number of pieces in the whole tree. */
  readonly size: number;
}

/** Text whose bytes change when the queries are formatted. */
export interface RulesText {
  readonly kind: "rules";
  /**
   * `raw` is a string as it is, or the YAML of a list or a mapping. `scalar` is what `toYaml` makes of
   * a string. `quoted` is on one line, as from `quote`, `toJson` or `b64enc`. `line` is one line of a
   * file, and `checksum` is a hash.
   */
  readonly form: "raw" | "scalar" | "quoted" | "line" | "checksum";
  /** This is true for a single query, and false for whole rules. */
  readonly isQuery: boolean;
  /** `fromYaml` gives this value for the text. */
  readonly parsed: HelmValue;
  /** `indent` has put this many spaces before each line but the first. */
  readonly indent: number;
  readonly place: Place;
}
