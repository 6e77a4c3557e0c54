import type { Expr, Token } from "../../tree.js";
import type { Brackets, BracketStyle } from "../context.js";
import { movableConstantsLength, partOf, type Part } from "./parts.js";
import { between, type Ruler } from "./ruler.js";
import { fitOneLine, isSeries, matchersOf, onlyArgumentOf } from "./series.js";
import { measureChildren, type Child } from "./too-long.js";
import { breakingTwins, groupTwins } from "./twins.js";

/** Decides what breaks, from the outside in, by each part's length on one line. */
export class Breaks {
  /** The nodes that take more than one line for their length, or for a twin's. */
  private readonly broken = new Set<Expr>();
  /** The chains whose constants stay beside a broken operand. */
  private readonly joined = new Set<Expr>();
  /** By opening bracket. */
  private readonly styles = new Map<Token, BracketStyle>();

  constructor(
    private readonly ruler: Ruler,
    root: Expr,
  ) {
    const part = partOf(ruler, root);
    if (!this.isTooLongAsRoot(part)) this.keepWhole(part);
    else if (this.breaksInMatchersAsRoot(part)) this.breakMatchers([part]);
    else this.breakOpen([part]);
  }

  staysWhole(node: Expr): boolean {
    return !this.broken.has(node) && !this.ruler.holdsComment(node);
  }

  /** True for a chain that breaks at its operators. */
  isSplit(node: Expr): boolean {
    return node.kind === "chain" && !this.staysWhole(node) && !this.joined.has(node);
  }

  /** Brackets that are no part's own, such as a list of labels, open only when they are long. */
  styleOf({ open, close }: Brackets): BracketStyle {
    const span = between(open, close);
    if (this.ruler.holdsComment(span)) return "open";
    const isLong = this.ruler.lengthOf(span) > this.ruler.limits.generous;
    return this.styles.get(open) ?? (isLong && open.text === "(" ? "open" : "closed");
  }

  /** The whole expression breaks as soon as it is over the width, unless it is a bare selector. */
  private isTooLongAsRoot({ node, core }: Part): boolean {
    const { ruler } = this;
    if (core.kind !== "selector") return ruler.lengthOf(node) > ruler.limits.line;
    return ruler.lengthOf(node) - movableConstantsLength(ruler, node) > ruler.limits.generous;
  }

  /** A call around a selector opens, unless that selector would have to break as well. */
  private breaksInMatchersAsRoot({ core }: Part): boolean {
    const { ruler } = this;
    if (!matchersOf(ruler, core)) return false;
    const argument = onlyArgumentOf(core);
    return !argument || ruler.lengthOf(argument) > ruler.limits.generous;
  }

  /** What is inside broken twins is compared across all of them. */
  private decideInside(parents: readonly Part[]): void {
    const { ruler } = this;
    const parts: Child[] = [];
    for (const { core } of parents)
      for (const child of measureChildren(ruler, core)) parts.push(child);
    for (const twins of groupTwins(ruler, parts)) {
      const breaking = breakingTwins(ruler, twins);
      if (breaking.some(({ core }) => !matchersOf(ruler, core))) this.breakOpen(breaking);
      else if (breaking.length > 0) this.breakMatchers(breaking);
      for (const part of twins) if (!this.broken.has(part.node)) this.keepWhole(part);
    }
  }

  private keepWhole(part: Part): void {
    const { ruler } = this;
    const { node, core } = part;
    if (ruler.holdsComment(core)) {
      // A comment breaks what is around it all the same, but no twin follows that break.
      this.markBroken(part);
      this.decideInside([part]);
    } else if (isSeries(ruler, core) && ruler.lengthOf(node) > ruler.limits.line) {
      if (movableConstantsLength(ruler, node) > 0) this.broken.add(node);
    }
  }

  private breakOpen(twins: readonly Part[]): void {
    for (const part of twins) {
      this.markBroken(part);
      this.setStyle(part.core, hasNumberAsParameter(part.core) ? "hanging" : "open");
    }
    this.decideInside(twins);
  }

  /** The matchers share a line in all of the twins or in none. */
  private breakMatchers(twins: readonly Part[]): void {
    const lists = twins.flatMap(({ core }) => matchersOf(this.ruler, core) ?? []);
    const shareLine = lists.every((list) => fitOneLine(this.ruler, list));
    for (const { open } of lists) this.styles.set(open, shareLine ? "shared-line" : "open");
    for (const part of twins) {
      this.markBroken(part);
      this.setStyle(part.core, "closed");
      const argument = onlyArgumentOf(part.core);
      if (argument) this.markBroken(partOf(this.ruler, argument));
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
