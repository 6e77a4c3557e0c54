import { parseTemplate } from "../../languages/actions/parse.js";
import { branchTexts, runsOf, type Run } from "../../languages/actions/runs.js";
import {
  codeWithoutStrings,
  isIndented,
  type Action,
  type Engine,
} from "../../languages/actions/tree.js";
import { codeOf, commentsIn, stringsIn } from "../../languages/promql/lexemes.js";
import type { Query } from "../../languages/promql/tree.js";
import { attempt, SourceError } from "../../text/diagnostic.js";
import type { Obstacle } from "../container.js";
import { isCaptureReference, isGrafanaVariable } from "../placeholders.js";
import type { Hole, QueryWithHoles } from "./hole.js";
import { obstacleOfStray, TEMPLATE_OBSTACLES } from "./obstacles.js";
import { codeAround, matchesAt, withStandIns } from "./stand-ins.js";

/** Holes are limited because the search for stand-ins tries each of them at each character. */
const MAX_HOLES = 500;

/**
 * Parses a query that has template actions in it. Returns undefined when it has none, or only
 * Grafana's variables. The `parse` callback returns undefined for text that is not a query.
 */
export function readHoles(
  source: string,
  engine: Engine,
  parse: (source: string) => Query | undefined,
): QueryWithHoles | Obstacle | undefined {
  const template = attempt(() => parseTemplate(source, engine));
  if (template instanceof SourceError) return TEMPLATE_OBSTACLES.branches;
  const runs = runsOf(template).filter(
    ({ start, actions }) => actions.length > 1 || !isCaptureReference(source, start),
  );
  if (runs.length === 0 || template.actions.some(({ text }) => isGrafanaVariable(text)))
    return undefined;
  const stray = runs.find(({ isHole }) => !isHole);
  if (stray) return obstacleOfStray(stray);
  if (isOnlyHoles(source, runs)) return TEMPLATE_OBSTACLES.onlyActions;

  const replaced = runs.length <= MAX_HOLES ? withStandIns(source, runs) : undefined;
  if (!replaced) return TEMPLATE_OBSTACLES.tooMany;
  const { text, holes } = replaced;
  const code = codeAround(source, runs);
  const hasComments = commentsIn(text).length > 0;
  for (const hole of holes) {
    const obstacle = obstacleIn(hole, source, code, hasComments);
    if (obstacle) return obstacle;
  }
  const query = parse(text);
  // The safety tests above know only `#` comments, so a query with LogQL's `//` comments is refused.
  const isKnown = query?.comments.length === commentsIn(text).length;
  return query && isKnown ? { query, holes, engine } : TEMPLATE_OBSTACLES.syntax;
}

function isOnlyHoles(source: string, runs: readonly Run[]): boolean {
  const starts = [0, ...runs.map(({ end }) => end)];
  const pieces = starts.map((start, index) => source.slice(start, runs[index]?.start));
  const branches = runs.flatMap((run) => branchTexts(source, run));
  return [...pieces, ...branches].join("").trim() === "";
}

/** Returns the reason why a hole is unsafe in every new layout. `code` is the result of `codeAround`. */
function obstacleIn(
  hole: Hole,
  source: string,
  code: string,
  hasComments: boolean,
): Obstacle | undefined {
  const { actions, start, end } = hole;
  const branches = branchTexts(source, { ...hole, isHole: true });
  if (/[\r\n]/.test(hole.text)) return TEMPLATE_OBSTACLES.severalLines;
  if (actions.some(isIndented)) return TEMPLATE_OBSTACLES.writesLines;
  const [trimsBefore, trimsAfter] = [actions[0]?.trimsBefore, actions.at(-1)?.trimsAfter];
  if (hasComments && (trimsBefore || trimsAfter)) return TEMPLATE_OBSTACLES.trims;
  if (hole.kind === "text")
    return branches.every(hasPairedQuotes) ? undefined : TEMPLATE_OBSTACLES.splitsToken;

  if (actions.some(includesTemplate)) return TEMPLATE_OBSTACLES.writesLines;
  // A trim mark, as in `{{-`, is harmless between two tokens, but not at either end of the query.
  if (
    (trimsBefore && matchesAt(/(?<=^\s*)/y, code, start)) ||
    (trimsAfter && matchesAt(/\s*$/y, code, end))
  )
    return TEMPLATE_OBSTACLES.trims;
  if (matchesAt(/(?<=\bgroup_(?:left|right)\s*)/iy, code, start))
    return TEMPLATE_OBSTACLES.labelList;
  const splitsOperator = (text: string): boolean =>
    (matchesAt(/(?<=[<>=!])/y, code, start) && /^[=~/]/.test(text)) ||
    (matchesAt(/[=~/]/y, code, end) && /[<>=!]$/.test(text));
  const splitsToken = branches.some((text) => splitsOperator(text) || !isSelfContained(text));
  return splitsToken ? TEMPLATE_OBSTACLES.splitsToken : undefined;
}

/** Returns true for an action that includes another template, whose output can have several lines. */
const includesTemplate = (action: Action): boolean =>
  action.role === "output" &&
  /(?<![.$\w])(?:include|template|tpl)\b/.test(codeWithoutStrings(action));

const hasPairedQuotes = (text: string): boolean =>
  ['"', "'", "`"].every((mark) => text.replace(/\\./g, "").split(mark).length % 2 === 1);

/** Returns true when a piece of a query closes its own strings and brackets, and has no comment. */
function isSelfContained(text: string): boolean {
  const isClosed = (string: string): boolean =>
    string.length > 1 && string.endsWith(string.charAt(0));
  if (commentsIn(text).length > 0 || !stringsIn(text).every((each) => isClosed(each.text)))
    return false;
  let depth = 0;
  for (const char of codeOf(text)) {
    if ("([{".includes(char)) depth++;
    if (")]}".includes(char) && --depth < 0) return false;
  }
  return depth === 0;
}
