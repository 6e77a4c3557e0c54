import { lexActions } from "../../../languages/actions/lex.js";
import { isRawMark, type Action } from "../../../languages/actions/tree.js";
import { isBlockScalar, type YamlScalar } from "../../../languages/yaml/tree.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";
import { applyEdits, type Span } from "../../../text/edits.js";
import { startsItsLine } from "../../../text/lines.js";
import { sourceSpan } from "../../../text/located-text.js";
import type { Obstacle } from "../../container.js";
import type { Hole, QueryWithHoles } from "../../holes/hole.js";
import { TEMPLATE_OBSTACLES } from "../../holes/obstacles.js";
import { findStandIns, matchesAt } from "../../holes/stand-ins.js";

type Placed = Span & { readonly hole: Hole };

const endsItsLine = (text: string, offset: number): boolean =>
  matchesAt(/[ \t]*(?:[#\r\n]|$)/y, text, offset);

/**
 * Puts the holes back into a query that was formatted with stand-ins. Returns an obstacle if the
 * template could render something else in the new layout. `scalar` holds the unformatted query.
 */
export function fillHoles(
  formatted: string,
  { holes, engine }: QueryWithHoles,
  scalar: YamlScalar,
): string | Obstacle {
  if (scalar.style === "single" || scalar.style === "double") return TEMPLATE_OBSTACLES.quoted;
  const placed = findStandIns(formatted, holes);
  for (const each of placed) {
    const obstacle = obstacleAt(each, formatted, scalar);
    if (obstacle) return obstacle;
  }
  const isReordered = placed.some(({ hole }, index) => hole.text !== holes[index]?.text);
  if (isReordered && holes.some(({ actions }) => actions.some(changesState)))
    return TEMPLATE_OBSTACLES.reorders;

  const edits = placed.map((each) => ({ ...each, text: spaced(each, formatted) }));
  const filled = applyEdits(formatted, edits);
  const actions = attempt(() => lexActions(filled, engine));
  if (actions instanceof SourceError) return TEMPLATE_OBSTACLES.newAction;
  const texts = new Set(actions.map(({ text }) => text));
  const keepsActions = holes.every((hole) => hole.actions.every(({ text }) => texts.has(text)));
  return keepsActions ? filled : TEMPLATE_OBSTACLES.newAction;
}

function obstacleAt(placed: Placed, formatted: string, scalar: YamlScalar): Obstacle | undefined {
  const { hole, start, end } = placed;
  const [first, last] = [hole.actions[0], hole.actions.at(-1)];
  const endsLine = endsItsLine(formatted, end);
  // Ansible drops the line break after a Jinja tag, and can drop the indentation before a tag.
  const losesBreak = endsLine && isJinjaTag(last) && last?.keyword !== "raw";
  if (losesBreak || (isJinjaTag(first) && startsItsLine(formatted, start)))
    return TEMPLATE_OBSTACLES.tagAtLineEnd;
  if (hole.kind === "text") return undefined;

  // This searches the file's text and not the scalar's value, in which YAML may have joined lines.
  const oldEnd = sourceSpan(scalar, { ...hole, end: hole.end - 1 }).end + 1;
  if (endsItsLine(scalar.source, oldEnd) && !endsLine) return TEMPLATE_OBSTACLES.leavesLineEnd;
  const opensBlock = start === 0 && formatted.includes("\n");
  const openedBlock = isBlockScalar(scalar) && hole.start === 0 && /\n\S/.test(scalar.value);
  return opensBlock && !openedBlock ? TEMPLATE_OBSTACLES.opensBlock : undefined;
}

const isJinjaTag = (action: Action | undefined): boolean => /^\{[%#]/.test(action?.text ?? "");

/** Returns true for an action that affects later actions, such as an assignment or Jinja's `raw`. */
const changesState = (action: Action): boolean =>
  isRawMark(action) || action.role === "silent" || /\b(?:set|unset|merge\w*)\s/.test(action.code);

/** Returns a hole's text, padded as in `{ {{ x }} }` when needed, because no engine can read `{{{`. */
function spaced({ hole, start, end }: Placed, formatted: string): string {
  if (hole.kind === "text" || !hole.text.startsWith("{")) return hole.text;
  const before = formatted[start - 1] === "{" ? " " : "";
  const after = hole.kind === "matcher" && formatted[end] === "}" ? " " : "";
  return before + hole.text + after;
}
