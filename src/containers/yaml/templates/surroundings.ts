import type { Action, Template } from "../../../languages/actions/tree.js";
import { isBlockScalar, type YamlNode } from "../../../languages/yaml/tree.js";
import { blockColumn } from "../../../languages/yaml/write-scalar.js";
import type { Span } from "../../../text/edits.js";
import { lastIndexAtOrBefore, lineEnd, lineStart, trimBlanksEnd } from "../../../text/lines.js";
import { touchesAny } from "../../../text/spans.js";
import type { Obstacle } from "../../container.js";
import { obstacleOfStray, TEMPLATE_OBSTACLES } from "../../holes/obstacles.js";
import type { QueryScalar } from "../find-queries.js";
import type { MaskedTemplate } from "./read-template.js";

/** Returns a test that gives an obstacle if an action around a query can change its value or column. */
export function surroundingsTest(
  masked: MaskedTemplate,
): (site: QueryScalar) => Obstacle | undefined {
  const { text } = masked.yaml;
  const { actions } = masked.template;
  const isFiltered = touchesAny(filteredSpans(masked.template));
  const actionEnds = actions.map(({ end }) => end);

  /** Returns true when no action can move this key, by standing before it or by trimming its indentation. */
  function keepsItsColumn(key: YamlNode): boolean {
    const previous: Action | undefined = actions[lastIndexAtOrBefore(actionEnds, key.start)];
    if (!previous) return true;
    const start = lineStart(masked.template.text, key.start);
    if (previous.end > start) return false;
    const trimsThisLine = previous.trimsAfter && masked.template.engine !== "terraform";
    return !trimsThisLine || masked.template.text.slice(previous.end, start).trim() !== "";
  }

  return ({ scalar, place: { pair, parent } }) => {
    if (!pair || parent?.node.kind !== "map") return TEMPLATE_OBSTACLES.continues;
    if (isFiltered(scalar)) return TEMPLATE_OBSTACLES.filtered;
    const lastChar = scalar.start + trimBlanksEnd(text.slice(scalar.start, scalar.end)).length;
    const lines = { start: pair.key.start, end: lineEnd(masked.template.text, lastChar) };
    const valueStart = isBlockScalar(scalar) ? lineEnd(text, scalar.start) : scalar.start;
    const isInValue = (run: Span): boolean => run.start >= valueStart && run.end <= lastChar;
    const stray = masked.runsIn(lines).find((run) => !masked.isFilled(run) || !isInValue(run));
    if (stray) return obstacleOfStray(stray);
    if (parent.node.flow) return undefined;

    // All keys of a rendered rule are in one column, so one key that cannot move fixes the column.
    if (!parent.node.pairs.some(({ key }) => keepsItsColumn(key)))
      return TEMPLATE_OBSTACLES.movedKey;
    const next = masked.nextText(lines.end);
    const staysOut = next.advance === -Infinity && next.column <= blockColumn(text, pair.key);
    return staysOut ? undefined : TEMPLATE_OBSTACLES.continues;
  };
}

/** Returns the bodies of Jinja's `filter` blocks, except for filters that only indent or trim. */
function filteredSpans({ actions, blocks }: Template): Span[] {
  return actions.flatMap((action) => {
    const close = action.keyword === "filter" ? blocks.get(action)?.close : undefined;
    const keepsLayout = /^filter\s+(?:indent|trim)\b[^|]*$/.test(action.code);
    return close && !keepsLayout ? { start: action.end, end: close.start } : [];
  });
}
