import { builders, utils } from "prettier/doc";
import { firstToken, type Chain, type Expr, type List, type Token } from "../tree.js";
import type { Placement } from "./place-comments.js";

const { group, hardline, indent, join, line, lineSuffix, softline } = builders;

export type Doc = builders.Doc;

export type Brackets = Omit<List<unknown>, "items">;

/**
 * A bracket style says how the items between a pair of brackets are laid out.
 * - `closed`: the items stay between the brackets, with no line break around them.
 * - `open`: the items go one to a line.
 * - `hanging`: like `open`, but the first item stays beside the opening bracket.
 * - `shared-line`: the items go together on a line of their own.
 * - `as-needed`: closed if that fits the rest of the line, and otherwise open.
 */
export type BracketStyle = "closed" | "open" | "hanging" | "shared-line" | "as-needed";

/** A layout decides where lines break. All layouts share the code that prints the tokens. */
export interface Layout {
  /** Returns true when the node is certain to be printed on one line and holds no comment. */
  staysWhole(node: Expr): boolean;
  styleOf(brackets: Brackets): BracketStyle;
  printChain(context: Context, chain: Chain): Doc;
}

export interface Context {
  readonly placement: Placement;
  readonly layout: Layout;
  readonly width: number;
  /** Prints a child node. The caller must print the comments before the child's first token. */
  readonly print: (node: Expr) => Doc;
}

export const hasComments = (context: Context, token: Token): boolean =>
  context.placement.commentsBefore(token).length > 0;

/** Prints the comments before a token. The caller must add the line break after the last one. */
export function printComments(context: Context, token: Token): Doc[] {
  return context.placement
    .commentsBefore(token)
    .map(({ text, ownLine }, index) =>
      index === 0 && !ownLine ? lineSuffix([" ", text]) : [hardline, text],
    );
}

/** Prints the separator before a token or, if it has comments, the comments and a line break. */
export const printGap = (context: Context, token: Token, separator: Doc): Doc =>
  hasComments(context, token) ? [printComments(context, token), hardline] : separator;

/** Joins two Prettier docs. Two strings become one string, as fewer parts print faster. */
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

/** Removes a doc's optional line breaks, unless it holds a forced break such as a comment's. */
export const unbroken = (doc: Doc): Doc =>
  typeof doc === "string" || utils.willBreak(doc) ? doc : utils.removeLines(doc);
