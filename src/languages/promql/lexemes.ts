import { tokens } from "../../generated/promql.js";
import type { Span } from "../../text/edits.js";

// This file finds the strings and comments in text that may not parse as PromQL. They are needed
// for error messages, and to tell PromQL from templates and from other dialects.

interface Lexeme extends Span {
  readonly kind: "string" | "comment";
  readonly text: string;
}

function stringsAndComments(source: string): Lexeme[] {
  const found: Lexeme[] = [];
  let start = 0;
  while (start < source.length) {
    let end = tokens.looseCode(source, start);
    if (end < 0) {
      const commentEnd = tokens.comment(source, start);
      const kind = commentEnd < 0 ? "string" : "comment";
      end = kind === "string" ? tokens.looseString(source, start) : commentEnd;
      found.push({ kind, text: source.slice(start, end), start, end });
    }
    start = end;
  }
  return found;
}

export const commentsIn = (source: string): Lexeme[] =>
  source.includes("#") ? stringsAndComments(source).filter(({ kind }) => kind === "comment") : [];

export const stringsIn = (source: string): Lexeme[] =>
  stringsAndComments(source).filter(({ kind }) => kind === "string");

/** Overwrites comments with spaces and strings with `"` characters, keeping all offsets. */
export function codeOf(source: string): string {
  let code = "";
  for (const { kind, start, end } of stringsAndComments(source)) {
    const filler = kind === "comment" ? " " : '"';
    code += source.slice(code.length, start) + filler.repeat(end - start);
  }
  return code + source.slice(code.length);
}
