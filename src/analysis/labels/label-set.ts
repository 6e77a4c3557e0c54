import type { Span } from "../../text/edits.js";
import type { MatcherValue } from "../../languages/promql/literals.js";

/** A remover is the part of a query that dropped a label, such as `sum()`. Messages quote `text`. */
export interface Remover extends Span {
  readonly text: string;
}

type Presence = "certain" | "possible" | Remover;

/** A set that knows more labels than this forgets them when it changes, to keep the time linear. */
const MAX_KNOWN = 200;

/** Tells which labels the series of a query's result must have, may have, and cannot have. */
export class LabelSet {
  static readonly ANY = new LabelSet(new Map(), "possible");

  private constructor(
    private readonly known: ReadonlyMap<string, Presence>,
    private readonly others: "possible" | Remover,
    private readonly matchers: readonly MatcherValue[] = [],
  ) {}

  /** Merges the sets. A label stays certain, or stays removed, only if it is so in every set. */
  static union(sets: readonly LabelSet[]): LabelSet {
    if (sets.some((set) => set.known.size > MAX_KNOWN)) return LabelSet.ANY;
    const inCommon = (all: Presence[]): Presence => {
      if (all.every((each) => each === "certain")) return "certain";
      const isRemoved = all.every((each) => typeof each === "object");
      return isRemoved && all[0] ? all[0] : "possible";
    };
    const names = new Set(sets.flatMap((set) => [...set.known.keys()]));
    const known = new Map<string, Presence>();
    for (const name of names) known.set(name, inCommon(sets.map((set) => set.presenceOf(name))));
    const others = inCommon(sets.map((set) => set.others));
    return new LabelSet(known, typeof others === "object" ? others : "possible");
  }

  presenceOf(name: string): Presence {
    return this.known.get(name) ?? this.others;
  }

  /** Returns the part of the query that dropped the label, or undefined if the label may be present. */
  removerOf(name: string): Remover | undefined {
    const presence = this.presenceOf(name);
    return typeof presence === "object" ? presence : undefined;
  }

  get certain(): string[] {
    return [...this.known.keys()].filter((name) => this.known.get(name) === "certain");
  }

  /** Lists the labels that can remain, as after `by (a, b)`. It is undefined if any label can remain. */
  get listed(): string[] | undefined {
    if (this.others === "possible") return undefined;
    return [...this.known.keys()].filter((name) => !this.removerOf(name));
  }

  /** Returns the selector's matchers on this label, unless the label has been changed since. */
  matchersOn(name: string): MatcherValue[] {
    return this.matchers.filter(({ label }) => label === name);
  }

  get matched(): string[] {
    return [...new Set(this.matchers.map(({ label }) => label))];
  }

  matching(matchers: readonly MatcherValue[]): LabelSet {
    return new LabelSet(this.known, this.others, matchers.slice(0, MAX_KNOWN));
  }

  /** Returns true when the series can have no labels other than these. */
  isWithin(names: readonly string[]): boolean {
    return this.listed?.every((name) => names.includes(name)) ?? false;
  }

  with(names: readonly string[], presence: (name: string) => Presence): LabelSet {
    if (names.length === 0) return this;
    const changed = names.map((name) => [name, presence(name)] as const);
    const { known, others } = this.known.size > MAX_KNOWN ? LabelSet.ANY : this;
    const matchers = this.matchers.filter(({ label }) => !names.includes(label));
    return new LabelSet(new Map([...known, ...changed]), others, matchers);
  }

  only(names: readonly string[], remover: Remover): LabelSet {
    const known = new Map(names.map((name) => [name, this.presenceOf(name)]));
    const matchers = this.matchers.filter(({ label }) => known.has(label));
    return new LabelSet(known, remover, matchers);
  }
}
