import {
  isBlockScalar,
  visitYaml,
  type YamlFile,
  type YamlPair,
  type YamlScalar,
} from "../../languages/yaml/tree.js";
import {
  blockScalar,
  escapeDoubleQuoted,
  inlineScalar,
  needsEscapes,
} from "../../languages/yaml/write-scalar.js";
import type { Options } from "../../options.js";
import type { Edit } from "../../text/edits.js";
import { columnAt, lineBreakAt, lineEnd, nextLineStart, trimBlanksEnd } from "../../text/lines.js";
import type { Splice } from "../container.js";

/** How much further the file most often indents what is under a key. */
export function indentStep(file: YamlFile): number {
  const counts = new Map<number, number>();
  visitYaml(file, ({ node, pair }) => {
    if (node.kind !== "map" && node.kind !== "list") return false;
    if (node.flow) return false;
    const step = pair ? columnAt(file.text, node.start) - columnAt(file.text, pair.key.start) : 0;
    // Only one digit fits in a block's header.
    if (step > 0 && step < 10) counts.set(step, (counts.get(step) ?? 0) + 1);
    return true;
  });
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 2;
}

const BLOCK_HEADER = /^[|>][-+\d]{0,2}/;

export const headerOf = (text: string, scalar: YamlScalar): string =>
  BLOCK_HEADER.exec(text.slice(scalar.start, scalar.start + 3))?.[0] ?? "";

/** Which kind of scalar a query is written as. */
export interface ScalarForm {
  readonly block: Options["block"];
  /** Whether a block gets the header `|-`, which strips its final line break. */
  readonly strips?: boolean;
  /** What to write beside the key, if not the query with the quotes that it needs. */
  readonly inline?: string | undefined;
}

export const staysInline = (formatted: string, { block }: ScalarForm): boolean =>
  block === "multiline" && !formatted.includes("\n");

const blockValue = (formatted: string, { strips }: ScalarForm): string =>
  strips ? formatted : `${formatted}\n`;

/** A block is clean at any indentation and a line in any quotes, as Prettier changes both. */
export function isClean(
  text: string,
  scalar: YamlScalar,
  formatted: string,
  form: ScalarForm,
): boolean {
  if (staysInline(formatted, form)) {
    return (
      !isBlockScalar(scalar) &&
      scalar.value === formatted &&
      scalar.end <= lineEnd(text, scalar.start)
    );
  }
  const header = headerOf(text, scalar).replace(form.strips ? "-" : "", "");
  const wanted = formatted.startsWith(" ") ? /^\|\d$/ : /^\|$/;
  return scalar.value === blockValue(formatted, form) && wanted.test(header);
}

/** The text around a pair's value. */
interface Surroundings {
  /** After the colon, the anchor and the tag; or at the value, if comments keep it down there. */
  readonly start: number;
  readonly lead: string;
  /** The end of the value's last line. */
  readonly end: number;
  /** What ends the value's first line from now on: a comment with its white space, or nothing. */
  readonly comment: string;
}

function surroundingsOf(text: string, pair: YamlPair, scalar: YamlScalar): Surroundings {
  const isBlock = isBlockScalar(scalar);
  const tailStart = isBlock ? scalar.start + headerOf(text, scalar).length : scalar.end;
  const tail = text.slice(tailStart, lineEnd(text, tailStart));
  const lastChar = scalar.start + trimBlanksEnd(text.slice(scalar.start, scalar.end)).length;
  const end = lineEnd(text, lastChar);
  const comment = tail.includes("#") ? tail.replace(/^#/, " #") : "";

  const between = text.slice(pair.key.end, scalar.start);
  if (!between.includes("#")) {
    const start = pair.key.end + trimBlanksEnd(between).length;
    const isBeside = !/[\r\n]/.test(text.slice(start, scalar.start));
    return isBeside
      ? { start: scalar.start, lead: "", end, comment }
      : { start, lead: " ", end, comment };
  }
  const [, props, keyComment] = /^([^#\r\n]*[^#\s])([ \t]+#[^\r\n]*)\s*$/.exec(between) ?? [];
  if (props === undefined || keyComment === undefined || comment) {
    return { start: scalar.start, lead: "", end, comment };
  }
  return { start: pair.key.end + props.length, lead: " ", end, comment: keyComment };
}

/** `keyColumn` is the indentation of the block mapping that holds the pair. */
export function spliceExpression(
  text: string,
  pair: YamlPair & { value: YamlScalar },
  formatted: string,
  layout: ScalarForm & { keyColumn: number; step: number },
): Splice {
  const { keyColumn, step } = layout;
  const { start, lead, end, comment } = surroundingsOf(text, pair, pair.value);
  if (staysInline(formatted, layout)) {
    const edit = { start, end, text: lead + (layout.inline ?? inlineScalar(formatted)) + comment };
    return { value: formatted, edits: [edit] };
  }
  const value = blockValue(formatted, layout);
  const { header, lines } = blockScalar(value, keyColumn, step);
  const written = [lead + header + comment, ...lines].join(lineBreakAt(text, start));
  return {
    value,
    edits: [{ start, end, text: written }, ...keepOutOfBlock(text, end, keyColumn, step)],
  };
}

/** A new block would swallow the comments and white space below it that are indented as far. */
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

/** In a flow mapping no block can stand. Double quotes stay, since the file may be JSON. */
export function spliceQuoted(scalar: YamlScalar, formatted: string): Splice {
  const quoted =
    scalar.style === "double" || needsEscapes(formatted) || formatted.includes("\n")
      ? `"${escapeDoubleQuoted(formatted)}"`
      : `'${formatted.replaceAll("'", "''")}'`;
  return { value: formatted, edits: [{ start: scalar.start, end: scalar.end, text: quoted }] };
}
