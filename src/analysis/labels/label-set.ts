import type { Span } from "../../text/edits.js";
import type { MatcherValue } from "../../languages/promql/literals.js";

/** What took a label away, for messages: `sum`, `on`, `vector` or a matcher. */
export interface Remover extends Span {
  readonly text: string;
}

type Presence = "certain" | "possible" | Remover;

/** Beyond this many, a set forgets what it knows when it changes, which keeps the time linear. */
const MAX_KNOWN = 200;

/** Which labels the series of a result must have, may have, and cannot have. */
export class LabelSet {
  static readonly ANY = new LabelSet(new Map(), "possible");

  private constructor(
    private readonly known: ReadonlyMap<string, Presence>,
    private readonly others: "possible" | Remover,
    private readonly matchers: readonly MatcherValue[] = [],
  ) {}

  /** What holds for all of the sets. */
  static union(sets: readonly LabelSet[]): LabelSet {
    if (sets.some((set) => set.known.size > MAX_KNOWN)) return LabelSet.ANY;
    const inCommon = (all: Presence[]): Presence => {
      if (all.every((each) => each === "certain")) return "certain";
      const isRemoved = all.every((each) => typeof each === "object");
      return isRemoved && all[0] ? all[0] : "possible";
    };
    const names = new Set(sets.flatMap((set) => [...set.known.keys()]));
    const known = [...names].map(
      (name) => [name, inCommon(sets.map((s) => s.presenceOf(name)))] as const,
    );
    const others = inCommon(sets.map((set) => set.others));
    return new LabelSet(new Map(known), typeof others === "object" ? others : "possible");
  }

  presenceOf(name: string): Presence {
    return this.known.get(name) ?? this.others;
  }

  /** Undefined when the label may be there. */
  removerOf(name: string): Remover | undefined {
    const presence = this.presenceOf(name);
    return typeof presence === "object" ? presence : undefined;
  }

  get certain(): string[] {
    return [...this.known.keys()].filter((name) => this.known.get(name) === "certain");
  }

  /** The labels that `by`, `on` or their like name, if there can be no others. */
  get listed(): string[] | undefined {
    if (this.others === "possible") return undefined;
    return [...this.known.keys()].filter((name) => !this.removerOf(name));
  }

  /** The matchers that the label has passed, and that still hold for it. */
  matchersOn(name: string): MatcherValue[] {
    return this.matchers.filter(({ label }) => label === name);
  }

  get matched(): string[] {
    return [...new Set(this.matchers.map(({ label }) => label))];
  }

  matching(matchers: readonly MatcherValue[]): LabelSet {
    return new LabelSet(this.known, this.others, matchers.slice(0, MAX_KNOWN));
  }

  /** True when there can be no label besides these. */
  isWithin(names: readonly string[]): boolean {
    const isAllowed = (name: string): boolean => names.includes(name) || !!this.removerOf(name);
    return this.others !== "possible" && [...this.known.keys()].every(isAllowed);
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
