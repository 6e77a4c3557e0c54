import type { Span } from "../../../text/edits.js";
import { lineEnd, lineStart } from "../../../text/lines.js";
import { holdsQuery, textOf, type Value } from "../value.js";

// A template writes text, and does not know YAML. These functions decide whether the text that it
// writes at a place is read back as the same rules, whatever line breaks the queries have.

/** Describes how a text with queries was prepared. Without a shape it is YAML that is not indented. */
export interface Shape {
  /** JSON and base64 escape each line break of a query. */
  readonly isEscaped?: boolean;
  /** No white space surrounds the text. A formatted query can start with spaces, as in promtool's style. */
  readonly isTrimmed?: boolean;
  /** The number of spaces before each line but the first. */
  readonly indent?: number;
  readonly firstIndent?: number;
}

/** A value keeps its shape only until it is combined with another value. */
export interface Shaped extends Value {
  readonly shape?: Shape;
}

export const withShape = (value: Value, shape: Shape): Shaped =>
  holdsQuery(value) ? { ...value, shape } : value;

export const jsonOf = (data: Value): Shaped => withShape(textOf(data), { isEscaped: true });

export function indented(text: Shaped, width: number, indentsFirstLine: boolean): Shaped {
  const { indent = 0, firstIndent = 0 } = text.shape ?? {};
  return withShape(text, {
    ...text.shape,
    indent: indent + width,
    firstIndent: firstIndent + (indentsFirstLine ? width : 0),
  });
}

export const trimmed = (text: Shaped): Shaped =>
  withShape(text, { ...text.shape, isTrimmed: true, firstIndent: 0 });

/** This matches Jinja's and Terraform's control tags and Jinja's comments, which write nothing. */
const CONTROL_TAG = /\{%.*?%\}|\{#.*?#\}|%\{.*?\}/g;
const OUTPUT_ACTION = /\{\{.*?\}\}|\$\{.*?\}/g;
const CLOSED_STRING = /"(?:[^"\\]|\\.)*"|'[^']*'/g;
/** This matches the key that ends a line's prefix or a block's header, as in `- summary: ` or `expr: |`. */
const LITERAL_KEY = /(?:^|[\s{,])["']?(\w+)["']?:\s*(?:\|[-+]?\s*)?$/;
/** Under any other key, such as a label's, a query is plain text whose layout is part of its value. */
const QUERY_KEY = /expr|query|promql/i;
/** Only this much of a line is examined, so that very long lines take linear time. */
const MAX_PREFIX = 2000;

/**
 * Returns why the output action at `action` in `template` must not write this value, if it must not.
 * `margin` is the number of spaces that the engine removes from each line of the template.
 */
export function insertionProblem(
  value: Shaped,
  template: string,
  action: Span,
  margin = 0,
): string | undefined {
  if (!holdsQuery(value)) return undefined;
  const start = lineStart(template, action.start);
  const isInReach = action.start - start <= MAX_PREFIX;
  const before = isInReach ? template.slice(start, action.start).replace(CONTROL_TAG, "") : '"';
  const { isEscaped, isTrimmed, indent = 0, firstIndent = 0 } = value.shape ?? {};
  const isAligned =
    /^[ -]*$/.test(before) &&
    before.length - margin + firstIndent <= indent &&
    !joinsNeighbours(template, start, action);

  if (value.isQuery) {
    const isUnderBlockHeader = /:\s+\|[-+]?\s*$/.test(lineBefore(template, start));
    const fillsBlock = isAligned && isUnderBlockHeader && isTrimmed && indent > 0;
    if (!fillsBlock) return "inserts each expr into a line of its own text";
  }
  if (value.isQuery ?? value.parsed?.isQuery) {
    const key = LITERAL_KEY.exec(value.isQuery ? lineBefore(template, start) : before)?.[1];
    if (key && !QUERY_KEY.test(key)) return `writes a query as the value of "${key}"`;
  }
  if (value.fields ?? value.items) return "writes the rules without encoding them as YAML or JSON";
  if (!value.parsed) return undefined;
  if (isEscaped)
    return startsValue(before) ? undefined : "writes the rules as JSON inside other text";
  return isAligned ? undefined : "writes the rules as YAML whose lines are not indented to fit";
}

const lineBefore = (text: string, start: number): string =>
  text.slice(lineStart(text, start - (text[start - 2] === "\r" ? 2 : 1)), start);

/** Returns true when more text follows an action on its line, or a trim mark pulls a line up to it. */
function joinsNeighbours(template: string, startOfLine: number, { start, end }: Span): boolean {
  const after = template.slice(end, lineEnd(template, end)).replace(CONTROL_TAG, "");
  const trimsBefore = template.startsWith("{{-", start) && startOfLine > 0;
  const trimsAfter = template.startsWith("-}}", end - 3) && end < template.trimEnd().length;
  return after.trim() !== "" || trimsBefore || trimsAfter;
}

/** Returns true when a YAML or JSON value can start after this part of a line. */
function startsValue(before: string): boolean {
  const outsideStrings = before.replace(OUTPUT_ACTION, "x").replace(CLOSED_STRING, "x").trimEnd();
  return !/["']/.test(outsideStrings) && /(?:^|[-:,[=])$/.test(outsideStrings);
}
