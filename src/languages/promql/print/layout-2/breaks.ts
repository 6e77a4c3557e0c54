import type { Expr, Token } from "../../tree.js";
import type { Brackets, BracketStyle } from "../context.js";
import { measureChildren, type MeasuredPart } from "./length-limits.js";
import { spanFromTo, type Measurer } from "./measurer.js";
import { movableConstantsLength, partOf, type Part } from "./parts.js";
import { groupSimilarSiblings, siblingsThatBreak } from "./similar-siblings.js";
import { isWrappedSelector, matchersOf, onlyArgumentOf } from "./wrapped-selectors.js";

/** Decides which nodes take several lines, from the root down, by their length on one line. */
export class Breaks {
  /** These nodes take several lines, because they or their similar siblings are too long. */
  private readonly broken = new Set<Expr>();
  /** These chains break only inside an operand's brackets, with their constants beside them. */
  private readonly joined = new Set<Expr>();
  /** Maps an opening bracket to the style that was chosen for its list. */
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

  /** Returns true for a chain that is printed with line breaks before its operators. */
  isSplit(node: Expr): boolean {
    return node.kind === "chain" && !this.staysWhole(node) && !this.joined.has(node);
  }

  /** Returns the style chosen for the brackets. Others, like label lists, open only when long. */
  styleOf({ open, close }: Brackets): BracketStyle {
    const span = spanFromTo(open, close);
    if (this.measurer.holdsComment(span)) return "open";
    const isLong = this.measurer.lengthOf(span) > this.measurer.limits.extended;
    return this.styles.get(open) ?? (isLong && open.text === "(" ? "open" : "closed");
  }

  /** Returns true when the whole query is too long for one line. A bare selector may be longer. */
  private isTooLongAsRoot({ node, core }: Part): boolean {
    const { measurer } = this;
    const length = measurer.lengthOf(node);
    if (core.kind !== "selector") return length > measurer.limits.line;
    return length - movableConstantsLength(measurer, node) > measurer.limits.extended;
  }

  /** Returns true when the query should break at its matchers, and not at the call around them. */
  private breaksInMatchersAsRoot({ core }: Part): boolean {
    const { measurer } = this;
    if (!matchersOf(measurer, core)) return false;
    const argument = onlyArgumentOf(core);
    return !argument || measurer.lengthOf(argument) > measurer.limits.extended;
  }

  /** Decides the breaks among the children of similar siblings, which are compared as one group. */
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
      // A comment forces a break in the part that holds it, but similar siblings do not copy it.
      this.markBroken(part);
      this.decideInside([part]);
    } else if (isWrappedSelector(measurer, core)) {
      const isLong = measurer.lengthOf(node) > measurer.limits.line;
      if (isLong && movableConstantsLength(measurer, node) > 0) this.broken.add(node);
    }
  }

  private breakOpen(siblings: readonly Part[]): void {
    for (const part of siblings) {
      this.markBroken(part);
      this.setStyle(part.core, hasNumberAsParameter(part.core) ? "hanging" : "open");
    }
    this.decideInside(siblings);
  }

  /** Breaks the selectors' braces. All put their matchers on one line, or all put one per line. */
  private breakMatchers(siblings: readonly Part[]): void {
    const { measurer } = this;
    const lists = siblings.flatMap(({ core }) => matchersOf(measurer, core) ?? []);
    const lengths = lists.map(({ open, close }) => measurer.lengthOf(spanFromTo(open, close)));
    const shareLine = lengths.every((length) => length - "{}".length <= measurer.limits.line);
    for (const { open } of lists) this.styles.set(open, shareLine ? "shared-line" : "open");
    for (const part of siblings) {
      this.markBroken(part);
      this.setStyle(part.core, "closed");
      const argument = onlyArgumentOf(part.core);
      if (argument) this.markBroken(partOf(measurer, argument));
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

/** Returns true for an aggregation like `topk(1, …)`, whose number stays beside the `(`. */
const hasNumberAsParameter = (node: Expr): boolean =>
  node.kind === "aggregation" &&
  node.args.items.length === 2 &&
  node.args.items[0]?.kind === "number";
