import type { Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import type { Syntax } from "./parse.js";
import type { Context, Doc } from "./print/context.js";
import type { DialectNode, Expr, List, Piece, Query, Token } from "./tree.js";

// This file has the interface that MetricsQL and LogQL implement, and helpers to build their nodes.

export interface Dialect extends Syntax {
  /** Prints the dialect's own node types, and passes all other nodes to PromQL's `printNode`. */
  readonly printNode: (context: Context, node: Expr) => Doc;
  /** Blanks out dialect syntax, such as `$__interval`, that looks like a template placeholder. */
  readonly maskOwnPlaceholders: (source: string) => string;
  /** Reports what the dialect's server would refuse in a query that parses. */
  readonly validate: (query: Query) => readonly Finding[];
  /** Finds syntax that shows a query to be meant in this dialect, and not to be mistaken PromQL. */
  readonly findOwnSyntax?: (query: Query) => Span | undefined;
  /** Parses a rule file's duration into seconds, if the server differs from Prometheus in that. */
  readonly parseDuration?: (text: string) => number | undefined;
}

type Content = Piece["content"] | undefined;

const pieceAfter =
  (separator: Piece["separator"]) =>
  (...contents: Content[]): Piece[] =>
    contents.flatMap((content) => (content ? { separator, content } : []));

/** Makes pieces that are printed with no space before them. Undefined arguments are skipped. */
export const tight = pieceAfter("");

/** Makes pieces that are each printed after a space. Undefined arguments are skipped. */
export const spaced = pieceAfter(" ");

/** Replaces the separator before the first piece. A comma also allows a line break there. */
export function after(separator: Piece["separator"], [first, ...rest]: readonly Piece[]): Piece[] {
  return first ? [{ ...first, separator, mayBreak: separator === ", " }, ...rest] : [];
}

export const withCommas = (items: readonly (readonly Piece[])[]): Piece[] =>
  items.flatMap((item, index) => (index === 0 ? item : after(", ", item)));

export const inBrackets = ({ open, items, close }: List<Token | Expr>): Piece[] => [
  ...tight(open),
  ...withCommas(items.map((item) => tight(item))),
  ...tight(close),
];

export const lowerCase = (token: Token): Token => ({ ...token, text: token.text.toLowerCase() });

export function dialectNode<Type extends string>(
  type: Type,
  pieces: readonly Piece[],
): DialectNode & { type: Type } {
  const start = pieces[0]?.content.start ?? 0;
  const end = pieces.at(-1)?.content.end ?? 0;
  return { kind: "dialect", type, pieces, start, end };
}
