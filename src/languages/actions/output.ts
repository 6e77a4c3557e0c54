import { SourceError } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { lastIndexAtOrBefore } from "../../text/lines.js";
import { parseTemplate } from "../go-template/parse.js";
import {
  inDoubleQuotes,
  isStringLiteral,
  piecesOfCall,
  piecesOfLiteral,
  unknownPiece,
  type Piece,
} from "../go-template/strings.js";
import type { Operand, Pipeline } from "../go-template/tree.js";
import type { Action, Template } from "./tree.js";

// This file works out what a part of a template renders. An action that prints a constant, such as
// `{{ "{{" }}`, is known. Every other output, and each `if` or loop as a whole, is an unknown piece.

/** The result is undefined when an action or a block crosses the end of the span. */
export type OutputFinder = (span: Span) => Piece[] | undefined;

export function outputFinder(template: Template): OutputFinder {
  const { actions, blocks } = template;
  const starts = actions.map(({ start }) => start);
  return (span) => {
    const parts: Piece[][] = [];
    let previous: Action | undefined;
    let index = lastIndexAtOrBefore(starts, span.start - 1) + 1;
    for (
      let action = actions[index];
      action && action.start < span.end;
      action = actions[++index]
    ) {
      const start = previous?.end ?? span.start;
      if (action.start < start) continue;
      const block = blocks.get(action);
      const last = block?.close ?? action;
      if ((block && block.open !== action) || last.end > span.end) return undefined;
      parts.push(textBetween(template, { start, end: action.start }, previous, action));
      parts.push(block ? [unknownPiece(action)] : outputOf(action, template));
      previous = last;
    }
    const rest = { start: previous?.end ?? span.start, end: span.end };
    return [...parts, textBetween(template, rest, previous)].flat();
  };
}

/** Returns the text between two actions, with their trim marks and Terraform's escapes applied. */
function textBetween(template: Template, span: Span, before?: Action, after?: Action): Piece[] {
  let text = template.text.slice(span.start, span.end);
  if (before?.trimsAfter) text = text.trimStart();
  let start = span.end - text.length;
  if (after?.trimsBefore) text = text.trimEnd();
  // Terraform writes `${` for `$${`, and `%{` for `%%{`, so the split drops one character.
  const parts = template.engine === "terraform" ? text.split(/\$(?=\$\{)|%(?=%\{)/) : [text];
  return parts.map((part) => {
    const piece = { start, end: start + part.length, text: part };
    start = piece.end + 1;
    return piece;
  });
}

function outputOf(action: Action, { engine }: Template): Piece[] {
  if (action.role === "silent") return [];
  const isGo = engine === "go" && action.text.startsWith("{{") && !action.code.startsWith("'");
  const pieces = isGo ? outputOfGo(action) : outputOfLiterals(action);
  return pieces?.map((piece) => movedBy(piece, action.start)) ?? [unknownPiece(action)];
}

const movedBy = ({ start, end, text }: Piece, distance: number): Piece => ({
  start: start + distance,
  end: end + distance,
  text,
});

const LITERAL = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/gs;

/** Reads Jinja's `{{ '{{' }}` and `{{ 'a' ~ 'b' }}`, and Terraform's `${"$"}`. Spans count in the action. */
function outputOfLiterals({ text, code }: Action): Piece[] | undefined {
  const isConstant = /^"(?:\s*[~+]\s*")*$/.test(code.replace(LITERAL, '"'));
  // A string in Terraform can have interpolations of its own.
  if (!isConstant || (text.startsWith("$") && /[$%]\{/.test(code))) return undefined;
  return [...text.matchAll(LITERAL)].flatMap(({ 0: written, index }) =>
    piecesOfLiteral({ text: written, start: index, end: index + written.length }),
  );
}

function outputOfGo({ text, code }: Action): Piece[] | undefined {
  if (!/^(?:["`(]|print|s?quote\b)/.test(code)) return undefined;
  const nodes = parseTemplate(text);
  const node = nodes instanceof SourceError ? undefined : nodes.find(({ kind }) => kind !== "text");
  return node?.kind === "output" ? valueOfPipeline(node.pipeline) : undefined;
}

function valueOfPipeline({ commands }: Pipeline): Piece[] {
  let piped: Piece[][] = [];
  for (const [head, ...operands] of commands) {
    const args = [...operands.map(valueOfOperand), ...piped];
    piped = [head.kind === "function" ? valueOfCall(head, args) : valueOfOperand(head)];
  }
  return piped.flat();
}

function valueOfOperand(operand: Operand): Piece[] {
  const { kind, word, pipeline, fields } = operand;
  if (pipeline && fields.length === 0) return valueOfPipeline(pipeline);
  const isString = kind === "literal" && isStringLiteral(word);
  return isString ? piecesOfLiteral(word) : [unknownPiece(operand)];
}

function valueOfCall({ word }: Operand, args: readonly Piece[][]): Piece[] {
  const only = args.length === 1 ? args[0] : undefined;
  if (only && ["quote", "toJson"].includes(word.text)) return inDoubleQuotes(only, word);
  const apostrophe = { start: word.start, end: word.start, text: "'" };
  if (only && word.text === "squote") return [apostrophe, ...only, apostrophe];
  return piecesOfCall(word.text, args) ?? [unknownPiece(word)];
}
