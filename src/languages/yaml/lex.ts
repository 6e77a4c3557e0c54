import { CST, Lexer } from "yaml";

/**
 * Go's YAML parser accepts the continuation lines of quoted scalars and flow collections at any
 * indentation, and production files rely on that. YAML 1.2 allows it only at the top of a document.
 * So where the lexer cuts such a value short, a new one takes over from the start of the value.
 */
export function* lexLikeGo(text: string): Generator<string> {
  let cutValue = yield* lexUntilCut(new Lexer().lex(text), 0);
  while (cutValue !== undefined) {
    const tokens = new Lexer().lex(text.slice(cutValue));
    // The new lexer's first token announces a document, which is skipped because none starts here.
    tokens.next();
    cutValue = yield* lexUntilCut(tokens, cutValue);
  }
}

/** Yields the tokens before the first value that is cut short, and returns where that value starts. */
function* lexUntilCut(
  tokens: Iterable<string>,
  from: number,
): Generator<string, number | undefined> {
  /** Holds back the tokens since the outermost `[` or `{` that is still open. */
  let pending: string[] = [];
  let pendingStart = from;
  let offset = from;
  let depth = 0;
  let isScalarText = false;
  for (const token of tokens) {
    const type: CST.TokenType | null = isScalarText ? null : CST.tokenType(token);
    isScalarText = type === "scalar";
    const isCut = type === "flow-error-end" || isUnclosedQuote(token, type);
    // A value that is cut short even at the top of a document is an error for the parser to report.
    if (isCut && pendingStart > from) return pendingStart;

    if (type === "flow-map-start" || type === "flow-seq-start") depth++;
    else if (type === "flow-map-end" || type === "flow-seq-end") depth = Math.max(0, depth - 1);
    else if (type === "flow-error-end") depth = 0;
    if (type !== "doc-mode" && type !== "scalar" && type !== "flow-error-end")
      offset += token.length;

    pending.push(token);
    if (depth > 0) continue;
    yield* pending;
    pending = [];
    pendingStart = offset;
  }
  yield* pending;
  return undefined;
}

function isUnclosedQuote(token: string, type: CST.TokenType | null): boolean {
  if (type === "single-quoted-scalar") return !token.slice(1).replaceAll("''", "").endsWith("'");
  if (type === "double-quoted-scalar") return !token.slice(1).replace(/\\./gs, "").endsWith('"');
  return false;
}
