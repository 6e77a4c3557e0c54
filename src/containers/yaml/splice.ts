import { valueIfFileEnded } from "../../languages/yaml/block-scalar.js";
import {
  isBlockScalar,
  visitYaml,
  type YamlFile,
  type YamlScalar,
} from "../../languages/yaml/tree.js";
import {
  blockColumn,
  blockScalar,
  escapeDoubleQuoted,
  inlineScalar,
  needsEscapes,
} from "../../languages/yaml/write-scalar.js";
import type { Options } from "../../options.js";
import type { Edit, Span } from "../../text/edits.js";
import {
  columnAt,
  lineBreakAt,
  lineEnd,
  lineStart,
  nextLineStart,
  startsItsLine,
  trimBlanksEnd,
} from "../../text/lines.js";
import { touchesAny, withoutOverlaps } from "../../text/spans.js";
import type { Splice } from "../container.js";

/** Returns the number of spaces by which the file most often indents a nested collection. */
export function indentStep(file: YamlFile): number {
  const counts = new Map<number, number>();
  visitYaml(file, ({ node, pair }) => {
    if (!("flow" in node) || node.flow) return false;
    const step = pair ? columnAt(file.text, node.start) - columnAt(file.text, pair.key.start) : 0;
    // The step must be a single digit, because it may be written in a block's header, as in `|4`.
    if (step > 0 && step < 10) counts.set(step, (counts.get(step) ?? 0) + 1);
    return true;
  });
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 2;
}

const BLOCK_HEADER = /^[|>][-+\d]{0,2}/;

export const headerOf = ({ source, start }: YamlScalar): string =>
  BLOCK_HEADER.exec(source.slice(start, start + 3))?.[0] ?? "";

/** Describes the style of YAML scalar in which a query is to be written. */
export interface ScalarForm {
  readonly block: Options["block"];
  /** This field is true when a block gets the header `|-`, which strips its final line break. */
  readonly strips?: boolean;
  /** The exact text for a one-line scalar. By default, the query is written with the quotes it needs. */
  readonly inline?: string | undefined;
}

export const staysInline = (formatted: string, { block }: ScalarForm): boolean =>
  block === "multiline" && !formatted.includes("\n");

const blockValue = (formatted: string, { strips }: ScalarForm): string =>
  strips ? formatted : `${formatted}\n`;

/** Returns true when a scalar needs no edit. Indentation and quotes are ignored, as Prettier changes them. */
export function isClean(scalar: YamlScalar, formatted: string, form: ScalarForm): boolean {
  if (staysInline(formatted, form)) {
    const isOneLine = !isBlockScalar(scalar) && scalar.end <= lineEnd(scalar.source, scalar.start);
    return isOneLine && scalar.value === formatted;
  }
  const header = headerOf(scalar).replace(form.strips ? "-" : "", "");
  const wanted = formatted.startsWith(" ") ? /^\|\d$/ : /^\|$/;
  return valueIfFileEnded(scalar) === blockValue(formatted, form) && wanted.test(header);
}

/** Describes the part of the file that is replaced when a key gets a new value. */
interface Surroundings {
  /** The replacement starts at the old value, or on the key's line when the value moves up to that line. */
  readonly start: number;
  readonly lead: string;
  /** The offset at which the old value's last line ends. */
  readonly end: number;
  /** The comment, with its leading spaces, that ends the first line of the new value. It may be empty. */
  readonly comment: string;
}

function surroundingsOf(key: Span, scalar: YamlScalar): Surroundings {
  const text = scalar.source;
  const isBlock = isBlockScalar(scalar);
  const tailStart = isBlock ? scalar.start + headerOf(scalar).length : scalar.end;
  const tail = text.slice(tailStart, lineEnd(text, tailStart));
  const lastChar = scalar.start + trimBlanksEnd(text.slice(scalar.start, scalar.end)).length;
  const end = lineEnd(text, lastChar);
  const comment = tail.includes("#") ? tail.replace(/^#/, " #") : "";

  const between = text.slice(key.end, scalar.start);
  if (!between.includes("#")) {
    const start = key.end + trimBlanksEnd(between).length;
    const isBeside = !/[\r\n]/.test(text.slice(start, scalar.start));
    return isBeside
      ? { start: scalar.start, lead: "", end, comment }
      : { start, lead: " ", end, comment };
  }
  const [, props, keyComment] = /^([^#\r\n]*[^#\s])([ \t]+#[^\r\n]*)\s*$/.exec(between) ?? [];
  if (props === undefined || keyComment === undefined || comment) {
    return { start: scalar.start, lead: "", end, comment };
  }
  return { start: key.end + props.length, lead: " ", end, comment: keyComment };
}

/** Replaces a key's scalar with a query. A block is indented `step` columns more than the key. */
export function spliceExpression(
  key: Span,
  scalar: YamlScalar,
  formatted: string,
  form: ScalarForm & { step: number },
): Splice {
  const text = scalar.source;
  const keyColumn = blockColumn(text, key);
  const { start, lead, end, comment } = surroundingsOf(key, scalar);
  if (staysInline(formatted, form)) {
    const edit = { start, end, text: lead + (form.inline ?? inlineScalar(formatted)) + comment };
    return { value: formatted, edits: [edit] };
  }
  const value = blockValue(formatted, form);
  const { header, lines } = blockScalar(value, keyColumn, form.step);
  const written = [lead + header + comment, ...lines].join(lineBreakAt(text, start));
  return {
    value,
    edits: [{ start, end, text: written }, ...keepOutOfBlock(text, end, keyColumn, form.step)],
  };
}

/** Returns edits that unindent the comments and blank lines below a new block, which would swallow them. */
function keepOutOfBlock(text: string, blockEnd: number, keyColumn: number, step: number): Edit[] {
  const edits: Edit[] = [];
  let isBlockOpen = true;
  for (let at = nextLineStart(text, blockEnd); at < text.length; at = nextLineStart(text, at)) {
    const line = text.slice(at, lineEnd(text, at));
    const blanks = /^[ \t]*/.exec(line)?.[0] ?? "";
    const isBlank = blanks.length === line.length;
    const reach = keyColumn + step + (isBlank ? 1 : 0);
    const isSwallowed = blanks.length >= reach || blanks.includes("\t");
    const span = { start: at, end: at + blanks.length };
    if (isBlank) {
      if (isSwallowed && isBlockOpen) edits.push({ ...span, text: "" });
      continue;
    }
    if (!isSwallowed || line[blanks.length] !== "#") break;
    edits.push({ ...span, text: " ".repeat(keyColumn) });
    isBlockOpen = false;
  }
  return edits;
}

/** Replaces a scalar with a quoted one-line scalar. Double quotes stay, since the file may be JSON. */
export function spliceQuoted(scalar: YamlScalar, formatted: string): Splice {
  const quoted =
    scalar.style === "double" || needsEscapes(formatted) || formatted.includes("\n")
      ? `"${escapeDoubleQuoted(formatted)}"`
      : `'${formatted.replaceAll("'", "''")}'`;
  return { value: formatted, edits: [{ start: scalar.start, end: scalar.end, text: quoted }] };
}

/**
 * Returns a test of whether `# yamllint disable-line` covers a line of a scalar's text. The comment
 * covers the line that it ends, or else the next one. It cannot stand inside a block.
 */
export function yamllintCoverTest({ text, comments }: YamlFile): (scalar: YamlScalar) => boolean {
  const coveredLines = comments
    .filter((comment) => /^#\s*yamllint disable-line\b/.test(comment.text))
    .map(({ start }) =>
      startsItsLine(text, start) ? nextLineStart(text, start) : lineStart(text, start),
    )
    .map((start) => ({ start, end: lineEnd(text, start) }));
  const isCovered = touchesAny(withoutOverlaps(coveredLines));
  return (scalar) => !isBlockScalar(scalar) && isCovered(scalar);
}
