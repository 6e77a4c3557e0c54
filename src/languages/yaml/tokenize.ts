import { CST, Lexer, Parser } from "yaml";
import { SourceError, spanAt } from "../../text/diagnostic.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { BOM } from "../../text/lines.js";
import { lexLikeGo } from "./lex.js";
import type { YamlComment } from "./tree.js";

export interface Tokens {
  readonly documents: readonly CST.Token[];
  readonly comments: readonly YamlComment[];
  /** The offsets at which `{{` or `{%` opens a value. YAML reads such a template action as a flow mapping. */
  readonly templateActions: readonly number[];
}

export const tooDeep = (offset: number): SourceError =>
  new SourceError(
    `the YAML is nested deeper than the limit of ${MAX_DEPTH}`,
    spanAt(offset),
    "limit",
  );

interface TokenizeOptions {
  /** Follow YAML 1.2 on indentation, which finds the position of an unclosed quote better. */
  readonly strict?: boolean;
  /** Is called at intervals. It may remove finished documents and items, to free their memory. */
  readonly takeFinished?: (documents: CST.Token[], openTokens: readonly CST.Token[]) => void;
}

/** How many characters are parsed between two calls of `takeFinished`. */
const PIECE_LENGTH = 16_384;

/** Parses a text into the concrete syntax tree of the `yaml` package. */
export function tokenize(text: string, { strict, takeFinished }: TokenizeOptions = {}): Tokens {
  let pieceStart = 0;
  const parser = new Parser();
  const documents: CST.Token[] = [];
  const comments: YamlComment[] = [];
  const templateActions: number[] = [];
  // Go's YAML parser, which Prometheus uses, takes a lone CR for a line break.
  const source = text.includes("\r") ? text.replace(/\r(?!\n)/g, "\n") : text;
  // The parser would count a byte-order mark as indentation.
  parser.offset = source.startsWith(BOM) ? 1 : 0;
  const body = source.slice(parser.offset);
  // The lexer announces the text of a plain or block scalar with a token of its own.
  let isScalar = false;
  for (const token of strict ? new Lexer().lex(body) : lexLikeGo(body)) {
    const start = parser.offset;
    if (!isScalar && token.startsWith("#")) {
      comments.push({ text: token, start, end: start + token.length });
    } else if (!isScalar && token === "{" && "{%".includes(source[start + 1] ?? " ")) {
      templateActions.push(start);
    }
    isScalar = !isScalar && token === CST.SCALAR;
    for (const document of parser.next(token)) documents.push(document);
    // The stack also holds the document and a scalar. The exact limit is checked on the tree.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(start);
    if (takeFinished && start - pieceStart > PIECE_LENGTH) {
      takeFinished(documents, parser.stack);
      pieceStart = start;
    }
  }
  return { documents: [...documents, ...parser.end()], comments, templateActions };
}
