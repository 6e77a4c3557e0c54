import { addTo } from "../../../../text/lists.js";
import { isBitwise, isSetChain, precedenceOf } from "../../precedence.js";
import { functionNameOf } from "../../tree.js";
import { isConstant } from "../constants.js";
import type { Measurer } from "./measurer.js";
import { matchersOf } from "./wrapped-selectors.js";
import type { MeasuredPart } from "./length-limits.js";

// Similar siblings, which `docs/style.md` calls twins, are operands or arguments of the same kind,
// such as two `rate` calls. They break alike, so that a reader sees what differs. Metrics, labels
// and values are never compared, since a template placeholder may stand in for any of them.

export function groupSimilarSiblings(
  measurer: Measurer,
  parts: readonly MeasuredPart[],
): (readonly MeasuredPart[])[] {
  if (parts.length === 1) return [parts];
  const groups = new Map<string | MeasuredPart, MeasuredPart[]>();
  for (const part of parts) addTo(groups, similarityKeyOf(measurer, part) ?? part, part);
  return [...groups.values()];
}

/** Returns a key that similar siblings share, or undefined for a part that is laid out alone. */
function similarityKeyOf(measurer: Measurer, { core, parent }: MeasuredPart): string | undefined {
  if (isConstant(core)) return undefined;
  if (matchersOf(measurer, core)) return "selector";
  switch (core.kind) {
    case "paren":
      return "paren";
    case "aggregation":
      return `aggregation of ${core.args.items.length}`;
    case "call":
      return `call of ${functionNameOf(core)}`;
    case "chain":
      // In `a / b > c / d` only the right chain is indented, so breaking both would not align them.
      if (parent.kind === "chain" && !isSetChain(parent)) return undefined;
      // A bit mask such as `a bitand 4` does not resemble a product, although both bind equally.
      if (core.links.some(({ operator }) => isBitwise(operator))) return "bitwise chain";
      return core.links[0] && `chain of ${precedenceOf(core.links[0].operator)}`;
    default:
      return undefined;
  }
}

/** Returns the similar siblings that break: the overlong ones, and fairly long ones beside them. */
export function siblingsThatBreak(
  measurer: Measurer,
  siblings: readonly MeasuredPart[],
): MeasuredPart[] {
  const tooLong = siblings.filter((part) => part.isTooLong);
  if (tooLong.length === 0 || siblings.length === 1) return tooLong;
  const isLongEnough = ({ node, core }: MeasuredPart): boolean =>
    // Broken matchers are hard to read, so a selector copies a sibling's break only if it is long.
    matchersOf(measurer, core)
      ? measurer.lengthOf(node) > measurer.limits.withLabels
      : measurer.lengthOf(core) > measurer.limits.sibling;
  const candidates = siblings.filter((part) => part.isTooLong || isLongEnough(part));

  // A broken `sum by` makes a `max by` break too only when at least two `sum by` siblings break.
  const aggregators = new Set(tooLong.map(aggregatorOf));
  const sameAggregator = candidates.filter((part) => aggregators.has(aggregatorOf(part)));
  return sameAggregator.length > 1 ? candidates : sameAggregator;
}

const aggregatorOf = ({ core }: MeasuredPart): string | undefined =>
  core.kind === "aggregation" && core.grouping ? functionNameOf(core) : undefined;
