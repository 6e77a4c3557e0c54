import type { Expr, Token } from "../../tree.js";
import type { Brackets, BracketStyle } from "../context.js";
import { movableConstantsLength, partOf, type Part } from "./parts.js";
import { spanFromTo, type Measurer } from "./measurer.js";
import {
  matchersFitOneLine,
  isWrappedSelector,
  matchersOf,
  onlyArgumentOf,
} from "./wrapped-selectors.js";
import { measureChildren, type MeasuredPart } from "./length-limits.js";
import { siblingsThatBreak, groupSimilarSiblings } from "./similar-siblings.js";

/** Decides what breaks, from the outside in, by each part's length on one line. */
export class Breaks {
  /** The nodes that take more than one line for their length, or for a twin's. */
  private readonly broken = new Set<Expr>();
  /** The chains whose constants stay beside a broken operand. */
  private readonly joined = new Set<Expr>();
  /** By opening bracket. */
  private readonly styles = new Map<Token, BracketStyle>();

  constructor(
    private readonly measurer: Measurer,
    root: Expr,
  ) {
    const part = partOf(measurer, root);
    if (!this.isTooLongAsRoot(part)) this.keepWhole(part);
    else if (this.breaksInMatchersAsRoot(part)) this.breakMatchers([part]);
    else this.breakOpen([part]);
  }

  staysWhole(node: Expr): boolean {
    return !this.broken.has(node) && !this.measurer.holdsComment(node);
  }

  /** True for a chain that breaks at its operators. */
  isSplit(node: Expr): boolean {
    return node.kind === "chain" && !this.staysWhole(node) && !this.joined.has(node);
  }

  /** Brackets that are no part's own, such as a list of labels, open only when they are long. */
  styleOf({ open, close }: Brackets): BracketStyle {
    const span = spanFromTo(open, close);
    if (this.measurer.holdsComment(span)) return "open";
    const isLong = this.measurer.lengthOf(span) > this.measurer.limits.extended;
    return this.styles.get(open) ?? (isLong && open.text === "(" ? "open" : "closed");
  }

  /** The whole expression breaks as soon as it is over the width, unless it is a bare selector. */
  private isTooLongAsRoot({ node, core }: Part): boolean {
    const { measurer } = this;
    if (core.kind !== "selector") return measurer.lengthOf(node) > measurer.limits.line;
    return (
      measurer.lengthOf(node) - movableConstantsLength(measurer, node) > measurer.limits.extended
    );
  }

  /** A call around a selector opens, unless that selector would have to break as well. */
  private breaksInMatchersAsRoot({ core }: Part): boolean {
    const { measurer } = this;
    if (!matchersOf(measurer, core)) return false;
    const argument = onlyArgumentOf(core);
    return !argument || measurer.lengthOf(argument) > measurer.limits.extended;
  }

  /** What is inside broken siblings is compared across all of them. */
  private decideInside(parents: readonly Part[]): void {
    const { measurer } = this;
    const parts: MeasuredPart[] = [];
    for (const { core } of parents)
      for (const child of measureChildren(measurer, core)) parts.push(child);
    for (const siblings of groupSimilarSiblings(measurer, parts)) {
      const breaking = siblingsThatBreak(measurer, siblings);
      if (breaking.some(({ core }) => !matchersOf(measurer, core))) this.breakOpen(breaking);
      else if (breaking.length > 0) this.breakMatchers(breaking);
      for (const part of siblings) if (!this.broken.has(part.node)) this.keepWhole(part);
    }
  }

  private keepWhole(part: Part): void {
    const { measurer } = this;
    const { node, core } = part;
    if (measurer.holdsComment(core)) {
      // A comment breaks what is around it all the same, but no twin follows that break.
      this.markBroken(part);
      this.decideInside([part]);
    } else if (
      isWrappedSelector(measurer, core) &&
      measurer.lengthOf(node) > measurer.limits.line
    ) {
      if (movableConstantsLength(measurer, node) > 0) this.broken.add(node);
    }
  }

  private breakOpen(siblings: readonly Part[]): void {
    for (const part of siblings) {
      this.markBroken(part);
      this.setStyle(part.core, hasNumberAsParameter(part.core) ? "hanging" : "open");
    }
    this.decideInside(siblings);
  }

  /** The matchers share a line in all of the siblings or in none. */
  private breakMatchers(siblings: readonly Part[]): void {
    const lists = siblings.flatMap(({ core }) => matchersOf(this.measurer, core) ?? []);
    const shareLine = lists.every((list) => matchersFitOneLine(this.measurer, list));
    for (const { open } of lists) this.styles.set(open, shareLine ? "shared-line" : "open");
    for (const part of siblings) {
      this.markBroken(part);
      this.setStyle(part.core, "closed");
      const argument = onlyArgumentOf(part.core);
      if (argument) this.markBroken(partOf(this.measurer, argument));
    }
  }

  private markBroken({ core, wrappers }: Part): void {
    this.broken.add(core);
    for (const wrapper of wrappers) {
      this.broken.add(wrapper);
      if (core.kind !== "chain") this.joined.add(wrapper);
    }
  }

  private setStyle(node: Expr, style: BracketStyle): void {
    if (node.kind === "paren") this.styles.set(node.open, style);
    else if ("args" in node) this.styles.set(node.args.open, style);
  }
}

/** The 1 in `topk(1, …)` reads as a part of the aggregator. */
const hasNumberAsParameter = (node: Expr): boolean =>
  node.kind === "aggregation" &&
  node.args.items.length === 2 &&
  node.args.items[0]?.kind === "number";
