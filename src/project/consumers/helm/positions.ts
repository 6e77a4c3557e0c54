import { UnsafeUseFound, type RulesText, type Text } from "./model.js";

// Rules that reach the output whole can still break it. `expr: {{ .expr }}` is valid YAML only while
// the query has one line. This file walks every text that a template can render, and checks what
// stands before and after the rules.

/** This character stands in a line for output that is not known. */
const UNKNOWN = "\uE000";
/** With more cursors than this, the walk forgets what the lines hold, which can only make it stricter. */
const MAX_CURSORS = 64;

/** One way in which the output so far can end. */
interface Cursor {
  /** The last finished line that is not blank. */
  readonly above: string;
  readonly line: string;
  /** The rules that were written last, for as long as the text after them can still disturb them. */
  readonly open?: { readonly rules: RulesText; readonly isLineEnded: boolean } | undefined;
}

const INDENTATION = /^(?: |- )*/;
const KEY_BEFORE_VALUE = /(?:^|[\s{,])["']?([^\s"'{,]+)["']?: +$/;
const KEY_LINE = /^(?: |- )*["']?([^\s"']+)["']?: *(?:([|>])[-+]? *)?(?: #.*)?$/;

const columnOf = (line: string): number => INDENTATION.exec(line)?.[0].length ?? 0;
const isBlank = (line: string): boolean => line.trim() === "";

/**
 * Throws `UnsafeUseFound` unless all rules in the text stand where any layout of their queries is
 * valid. `hasComments` says whether a query has a `#`, which a `>` block can join to the next line.
 */
export function checkPositions(text: Text, hasComments: boolean): void {
  function walk(part: Text, cursors: readonly Cursor[]): readonly Cursor[] {
    switch (part.kind) {
      case "ownRules":
        return cursors;
      case "literal":
        return distinct(cursors.map((cursor) => write(cursor, part.text)));
      case "unknown":
        return distinct(cursors.map((cursor) => write(cursor, UNKNOWN)));
      case "rules":
        return distinct(cursors.map((cursor) => writeRules(cursor, part, hasComments)));
      case "sequence":
        return part.parts.reduce((reached, next) => walk(next, reached), cursors);
      case "choice":
        return distinct(part.parts.flatMap((option) => walk(option, cursors)));
      case "loop": {
        // Two rounds put each body after each other body.
        const round = (from: readonly Cursor[]): readonly Cursor[] =>
          distinct([...from, ...part.parts.flatMap((body) => walk(body, from))]);
        return round(round(cursors));
      }
    }
  }
  walk(text, [{ above: "", line: "" }]);
}

function distinct(cursors: readonly Cursor[]): readonly Cursor[] {
  const kept: Cursor[] = [];
  for (const cursor of cursors) {
    const { above, line, open } = cursor;
    const next = cursors.length > MAX_CURSORS ? forgetLines(cursor) : { above, line, open };
    const isSame = (other: Cursor): boolean =>
      other.line === next.line &&
      other.above === next.above &&
      other.open?.rules === open?.rules &&
      other.open?.isLineEnded === open?.isLineEnded;
    if (!kept.some(isSame)) kept.push(next);
  }
  return kept;
}

const forgetLines = ({ line, open }: Cursor): Cursor => ({
  above: UNKNOWN,
  line: isBlank(line) ? line : UNKNOWN,
  open,
});

function write(cursor: Cursor, text: string): Cursor {
  let { above, line, open } = cursor;
  for (const [index, piece] of text.split(/\r?\n/).entries()) {
    if (index > 0) {
      if (!isBlank(line)) above = line;
      line = "";
      open &&= { rules: open.rules, isLineEnded: true };
    }
    line += piece;
    if (!open || isBlank(piece)) continue;
    if (!(open.isLineEnded ? mayFollowBelow(open.rules, line) : mayFollowInLine(open.rules, piece)))
      throw new UnsafeUseFound(
        open.rules.place,
        `writes more text right after ${nameOf(open.rules)}`,
      );
    open = undefined;
  }
  return { above, line, open };
}

const nameOf = ({ isQuery }: RulesText): string => (isQuery ? "a query" : "the rules");

/** A line that is as deep as a query's block would become a part of that query. */
const mayFollowBelow = ({ form, isQuery, indent }: RulesText, line: string): boolean =>
  !(form === "raw" && isQuery) || line.search(/\S/) < indent;

const mayFollowInLine = ({ form }: RulesText, text: string): boolean =>
  form === "checksum" || (form === "quoted" && /^(?: *[,}\]]| +#)/.test(text));

function writeRules(cursor: Cursor, rules: RulesText, hasComments: boolean): Cursor {
  const after = write(cursor, UNKNOWN);
  if (!isValidAt(cursor, rules, hasComments))
    throw new UnsafeUseFound(rules.place, reasonAgainst(rules));
  return { ...after, open: { rules, isLineEnded: false } };
}

function isValidAt({ above, line }: Cursor, rules: RulesText, hasComments: boolean): boolean {
  const { form, isQuery, indent } = rules;
  const keyLine = isBlank(line) ? above : line;
  const [, key, blockHeader] = KEY_LINE.exec(keyLine) ?? [];
  // In a label or an annotation, the layout of a query would be a part of the value.
  const isValueOfKey = key !== undefined && !blockHeader && (!isQuery || key === "expr");

  switch (form) {
    case "checksum":
      return /checksum|hash|sha\d|digest/i.test(line);
    case "line":
      return isBlank(line);
    case "scalar":
      return isValueOfKey && indent >= columnOf(keyLine);
    case "quoted":
      if (isQuery) return isValueOfKey || KEY_BEFORE_VALUE.exec(line)?.[1] === "expr";
      return columnOf(line) === line.length || KEY_BEFORE_VALUE.test(line);
    case "raw": {
      const isAligned = line.length === indent && columnOf(line) === indent;
      if (!isQuery) return isAligned;
      const keepsComments = blockHeader === "|" || (blockHeader === ">" && !hasComments);
      return (
        isAligned && isBlank(line) && key === "expr" && keepsComments && indent > columnOf(above)
      );
    }
  }
}

function reasonAgainst(rules: RulesText): string {
  if (rules.form === "checksum")
    return "writes a checksum of the rules outside a checksum annotation";
  if (rules.form === "quoted") return `writes ${nameOf(rules)} into another value`;
  return `writes ${nameOf(rules)} where a new line would break the YAML`;
}
