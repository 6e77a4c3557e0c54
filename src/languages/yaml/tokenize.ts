import { CST, Lexer, Parser } from "yaml";
import { MAX_DEPTH } from "../../text/limits.js";
import { BOM } from "../../text/lines.js";
import { lexLikeGo } from "./lex.js";
import { MAX_HELD_TOKENS, MAX_NODES, tooDeep, tooManyNodes, tooManyTokens } from "./limits.js";
import type { YamlComment } from "./tree.js";

/** Says whether any tokens were taken out of the parser, or that an error makes the rest needless. */
export type Taken = "some" | "none" | "stop";

interface TokenizeOptions {
  /** Follow YAML 1.2 on indentation, which finds the position of an unclosed quote better. */
  readonly strict: boolean;
  /** Is called at intervals, to remove finished documents and items and so free their memory. */
  readonly takeFinished: (documents: CST.Token[], openTokens: readonly CST.Token[]) => Taken;
}

/** How many characters are parsed between two calls of `takeFinished`. */
const PIECE_LENGTH = 16_384;

/** Returns the text for the lexer, and the offset in the file at which that text starts. */
function lexerInput(text: string): { body: string; offset: number } {
  // The parser would count a byte-order mark as indentation.
  const offset = text.startsWith(BOM) ? BOM.length : 0;
  // Go's YAML parser, which Prometheus uses, takes a lone CR for a line break.
  return { body: text.slice(offset).replace(/\r(?!\n)/g, "\n"), offset };
}

/** Yields the offsets at which `{{` or `{%` opens a value. The text need not be valid YAML. */
export function* templateActionsIn(text: string): Generator<number> {
  if (!/\{[{%]/.test(text)) return;
  const input = lexerInput(text);
  let { offset } = input;
  let isScalar = false;
  for (const token of lexLikeGo(input.body)) {
    if (!isScalar && token === "{" && "{%".includes(text[offset + 1] ?? " ")) yield offset;
    const isSignal: boolean = !isScalar && [CST.SCALAR, CST.DOCUMENT, CST.FLOW_END].includes(token);
    if (!isSignal) offset += token.length;
    isScalar = isSignal && token === CST.SCALAR;
  }
}

/** Parses a text into the concrete syntax tree of the `yaml` package. */
export function tokenize(
  text: string,
  { strict, takeFinished }: TokenizeOptions,
): { documents: CST.Token[]; comments: YamlComment[] } {
  const parser = new Parser();
  const documents: CST.Token[] = [];
  const comments: YamlComment[] = [];
  const { body, offset } = lexerInput(text);
  parser.offset = offset;
  let pieceStart = 0;
  let heldTokens = 0;
  // The lexer announces the text of a plain or block scalar with a token of its own.
  let isScalar = false;
  for (const token of strict ? new Lexer().lex(body) : lexLikeGo(body)) {
    const start = parser.offset;
    if (!isScalar && token.startsWith("#"))
      comments.push({ text: token, start, end: start + token.length });
    isScalar = !isScalar && token === CST.SCALAR;
    for (const document of parser.next(token)) documents.push(document);
    // The stack also holds the document and a scalar. The exact limit is checked on the tree.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(start);
    if (comments.length > MAX_NODES) throw tooManyNodes(start);
    if (++heldTokens > MAX_HELD_TOKENS) throw tooManyTokens(start);
    if (start - pieceStart <= PIECE_LENGTH) continue;
    const taken = takeFinished(documents, parser.stack);
    if (taken === "stop") break;
    if (taken === "some") heldTokens = 0;
    pieceStart = start;
  }
  return { documents: [...documents, ...parser.end()], comments };
}
