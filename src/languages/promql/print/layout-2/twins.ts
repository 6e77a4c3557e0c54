import { addTo } from "../../../../text/lists.js";
import { isSetChain, precedenceOf } from "../../precedence.js";
import { functionNameOf } from "../../tree.js";
import { isConstant } from "../constants.js";
import type { Ruler } from "./ruler.js";
import { matchersOf } from "./series.js";
import type { Child } from "./too-long.js";

// Twins are neighbouring parts of one kind. They break alike, so that the eye finds what differs.
// No metric, label or value is compared, since a template's hole may stand in for any of them.

export function groupTwins(ruler: Ruler, parts: readonly Child[]): (readonly Child[])[] {
  if (parts.length === 1) return [parts];
  const groups = new Map<string | Child, Child[]>();
  for (const part of parts) addTo(groups, kindOf(ruler, part) ?? part, part);
  return [...groups.values()];
}

/** Undefined for a part that has no twins. */
function kindOf(ruler: Ruler, { core, parent }: Child): string | undefined {
  if (isConstant(core)) return undefined;
  if (matchersOf(ruler, core)) return "selector";
  switch (core.kind) {
    case "paren":
      return "paren";
    case "aggregation":
      return `aggregation of ${core.args.items.length}`;
    case "call":
      return `call of ${functionNameOf(core)}`;
    case "chain":
      // In `a / b > c / d` only the right side is indented, so the two never look alike.
      if (parent.kind === "chain" && !isSetChain(parent)) return undefined;
      return core.links[0] && `chain of ${precedenceOf(core.links[0].operator)}`;
    default:
      return undefined;
  }
}

/** The twins that break: those that are too long, and those that follow them. */
export function breakingTwins(ruler: Ruler, twins: readonly Child[]): Child[] {
  const tooLong = twins.filter((part) => part.isTooLong);
  if (tooLong.length === 0 || twins.length === 1) return tooLong;
  const isLongEnough = ({ node, core }: Child): boolean =>
    // Broken matchers are hard to read, so a selector follows only if it is long itself.
    matchersOf(ruler, core)
      ? ruler.lengthOf(node) > ruler.limits.labelled
      : ruler.lengthOf(core) > ruler.limits.twin;
  const willing = twins.filter((part) => part.isTooLong || isLongEnough(part));

  // A `sum` and a `max` have little to compare, so it takes two of the one to break the other.
  const aggregators = new Set(tooLong.map(aggregatorOf));
  const alike = willing.filter((part) => aggregators.has(aggregatorOf(part)));
  return alike.length > 1 ? willing : alike;
}

const aggregatorOf = ({ core }: Child): string | undefined =>
  core.kind === "aggregation" && core.grouping ? functionNameOf(core) : undefined;
