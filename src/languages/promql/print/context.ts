import { builders, utils } from "prettier/doc";
import { firstToken, type Chain, type Expr, type List, type Token } from "../tree.js";
import type { Placement } from "./place-comments.js";

const { group, hardline, indent, join, line, lineSuffix, softline } = builders;

export type Doc = builders.Doc;

export type Brackets = Omit<List<unknown>, "items">;

/**
 * - `closed`: the items stay between the brackets, with no line break around them.
 * - `open`: the items go one to a line.
 * - `hanging`: the same, but the first item stays beside the opening bracket.
 * - `shared-line`: the items go together on a line of their own.
 * - `as-needed`: closed if that fits the rest of the line, and otherwise open.
 */
export type BracketStyle = "closed" | "open" | "hanging" | "shared-line" | "as-needed";

/** Where lines break. Tokens, comments and lists are printed alike in every layout. */
export interface Layout {
  /** True if the node is sure to take one line, with no comment in it. */
  staysWhole(node: Expr): boolean;
  styleOf(brackets: Brackets): BracketStyle;
  printChain(context: Context, chain: Chain): Doc;
}

export interface Context {
  readonly placement: Placement;
  readonly layout: Layout;
  readonly width: number;
  /** Leaves out the comments before the node's first token: those belong to what is around it. */
  readonly print: (node: Expr) => Doc;
}

export const hasComments = (context: Context, token: Token): boolean =>
  context.placement.commentsBefore(token).length > 0;

/** The comments before a token, without the line break that must follow them. */
export function printComments(context: Context, token: Token): Doc[] {
  return context.placement
    .commentsBefore(token)
    .map(({ text, ownLine }, index) =>
      index === 0 && !ownLine ? lineSuffix([" ", text]) : [hardline, text],
    );
}

/** What stands in front of a token: the separator, or else its comments and a line break. */
export const printGap = (context: Context, token: Token, separator: Doc): Doc =>
  hasComments(context, token) ? [printComments(context, token), hardline] : separator;

/** Every part of a Doc is visited several times, so plain text is joined at once. */
export function concat(first: Doc, second: Doc): Doc {
  if (first === "") return second;
  if (second === "") return first;
  return typeof first === "string" && typeof second === "string" ? first + second : [first, second];
}

export const printToken = (context: Context, token: Token, separator: Doc, text?: string): Doc =>
  concat(printGap(context, token, separator), text ?? token.text);

export const printAfter = (context: Context, separator: Doc, node: Expr): Doc =>
  concat(printGap(context, firstToken(node), separator), context.print(node));

interface Item {
  readonly first: Token;
  readonly doc: Doc;
}

export const itemsOf = (context: Context, nodes: readonly Expr[]): Item[] =>
  nodes.map((node) => ({ first: firstToken(node), doc: context.print(node) }));

export const itemOfToken = (token: Token): Item => ({ first: token, doc: token.text });

export const joinItems = (context: Context, items: readonly Item[]): Doc[] =>
  items.map(({ first, doc }, index) =>
    index === 0 ? doc : [",", printGap(context, first, line), doc],
  );

function inOneRow(items: readonly Item[]): Doc {
  const docs = items.map(({ doc }) => unbroken(doc));
  return join(", ", docs);
}

export function printBrackets(
  context: Context,
  brackets: Brackets,
  items: readonly Item[],
  style = context.layout.styleOf(brackets),
): Doc {
  const { open, close } = brackets;
  const [head] = items;
  const endsWithComment = hasComments(context, close);
  if (!head && !endsWithComment) return open.text + close.text;

  if (style === "closed") return [open.text, inOneRow(items), close.text];

  const rows = style === "shared-line" ? inOneRow(items) : joinItems(context, items);
  const body = head
    ? [printGap(context, head.first, style === "hanging" ? "" : softline), rows]
    : "";
  const inside = endsWithComment
    ? [indent([body, printComments(context, close)]), hardline]
    : [indent(body), softline];
  return group([open.text, inside, close.text], { shouldBreak: style !== "as-needed" });
}

export const indentBy = (depth: number, doc: Doc): Doc =>
  depth === 0 ? doc : indent(indentBy(depth - 1, doc));

/** Keeps something short, such as a duration, in one piece unless a comment breaks it. */
export const unbroken = (doc: Doc): Doc =>
  typeof doc === "string" || utils.willBreak(doc) ? doc : utils.removeLines(doc);
