import type { Span } from "../../text/edits.js";
import { stringValue } from "../promql/literals.js";
import type { Word } from "./tree.js";

// These functions work out the string that a template builds from literals, `print` and `printf`,
// without running the template. Each character remembers where it is written.

/** A part of a built string. The span is the part's place in the template. */
export interface Piece extends Span {
  /** This field is undefined for a part that depends on the template's data. */
  readonly text: string | undefined;
  /** The string literal in which the part is written. */
  readonly literal?: Word;
  /** This field is true for a part of `printf`'s format, where a percent sign is written `%%`. */
  readonly isInFormat?: boolean;
  /** This field is true for an unknown part that `printf` writes as a whole number, with `%d`. */
  readonly isNumber?: boolean;
}

export const unknownPiece = ({ start, end }: Span): Piece => ({ start, end, text: undefined });

export const isStringLiteral = ({ text }: Word): boolean => /^["`]/.test(text);

const CHARACTER_OR_ESCAPE = /(?:\\(?:x..|[0-7]{3}))+|\\(?:u.{4}|U.{8}|[^])|[^]/gu;

/** Returns one piece for each character or escape of a string literal. */
export function piecesOfLiteral(literal: Word): Piece[] {
  const isRaw = literal.text.startsWith("`");
  const matches = literal.text.slice(1, -1).matchAll(isRaw ? /[^]/gu : CHARACTER_OR_ESCAPE);
  return [...matches].map(({ 0: written, index }) => {
    const start = literal.start + 1 + index;
    const text = isRaw ? written : stringValue(`"${written}"`);
    return { start, end: start + written.length, text, literal };
  });
}

const MAX_PIECES = 10_000;

/** Returns the string that a call of `print` or `printf` builds, or undefined for any other call. */
export function piecesOfCall(
  name: string,
  args: readonly (readonly Piece[])[],
): Piece[] | undefined {
  // Calls that each repeat a variable could double the string again and again.
  if (args.reduce((sum, { length }) => sum + length, 0) > MAX_PIECES) return undefined;
  if (name === "print") return args.flat();
  const [format, ...values] = args;
  return name === "printf" && format ? fillFormat(format, values) : undefined;
}

/** Returns undefined when the verbs and the values do not pair up, as Go then prints a complaint. */
function fillFormat(
  format: readonly Piece[],
  values: readonly (readonly Piece[])[],
): Piece[] | undefined {
  const parts: (readonly Piece[])[] = [];
  let next = 0;
  let hasPositions = false;
  let verb: (Span & { text: string }) | undefined;
  for (const piece of format) {
    if (!verb && piece.text !== "%") {
      parts.push([{ ...piece, isInFormat: true }]);
      continue;
    }
    const text = (verb?.text ?? "") + (piece.text ?? "?");
    verb = { start: (verb ?? piece).start, end: piece.end, text };
    if (/^%[-+# \d.[\]]*$/.test(text)) continue;
    if (text === "%%") {
      parts.push([{ ...piece, ...verb, text: "%", isInFormat: true }]);
    } else {
      // A verb such as `%[1]s` names its value by position.
      const position = /\[(\d+)\]/.exec(text)?.[1];
      if (position) next = Number(position) - 1;
      hasPositions ||= position !== undefined;
      const value = values[next++];
      if (!value || !/[a-z]$/i.test(text)) return undefined;
      parts.push(applyVerb({ ...verb, text: text.replace(/\[\d+\]/, "") }, value));
    }
    verb = undefined;
  }
  return verb || (next < values.length && !hasPositions) ? undefined : parts.flat();
}

function applyVerb(verb: Span & { text: string }, value: readonly Piece[]): readonly Piece[] {
  if (verb.text === "%s" || verb.text === "%v") return value;
  if (verb.text === "%q") return inDoubleQuotes(value, verb);
  return [{ ...unknownPiece(verb), isNumber: verb.text === "%d" }];
}

/** Quotes a string as the verb `%q` does. The quotation marks get the place `at`. */
export function inDoubleQuotes(value: readonly Piece[], { start, end }: Span): Piece[] {
  const escaped = value.map((piece) => ({
    start: piece.start,
    end: piece.end,
    text: piece.text && JSON.stringify(piece.text).slice(1, -1),
  }));
  return [{ start, end: start, text: '"' }, ...escaped, { start: end, end, text: '"' }];
}
