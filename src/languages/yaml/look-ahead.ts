import { attempt, SourceError } from "../../text/diagnostic.js";
import { flowValue } from "./flow-scalar.js";
import { refuse, TokenCursor } from "./token-cursor.js";
import type { YamlNode } from "./tree.js";

/** Go's YAML lexer reads the token that ends a document, and two more to place the comments. */
const TOKENS_AHEAD = 3;
const KNOWN_DIRECTIVE = /^%(?:YAML\s+\d\d?\.\d\d?|TAG\s+!\S*\s+\S+)\s*$/;

/**
 * Returns true when Go's YAML lexer fails on the few tokens that it reads beyond the first document.
 * Prometheus then refuses the file, although it ignores any error further down.
 */
export const failsRightAfter = (document: YamlNode, text: string): boolean =>
  attempt(() => {
    lookAhead(document, text);
  }) instanceof SourceError;

function lookAhead(document: YamlNode, text: string): void {
  const token = new TokenCursor(text);
  /** The start of the latest token after the document that can start a key. */
  let keyStart = -1;
  do token.advance();
  while (token.start < document.end && !token.is("end"));
  // The lexer reads on while the first token may still turn out to be a key, which ends with its line.
  const { start: firstStart, lineStart: firstLine } = token;
  const mayBeInKey = (): boolean =>
    token.lineStart === firstLine && (document.start >= firstLine || keyStart === firstStart);

  for (let count = 1; !token.is("end"); count++) {
    const { kind, start, canStartCollection } = token;
    if (kind === "double") flowValue(token.source, kind, start);
    if (kind === "directive" && !KNOWN_DIRECTIVE.test(token.source))
      refuse(start, "this directive is unknown");
    if (token.isInBlock && (kind === "-" || kind === "?" || kind === ":")) {
      const followsKey = kind === ":" && keyStart >= token.lineStart;
      if (!canStartCollection && !followsKey) refuse(start, `"${kind}" is misplaced`);
      // Go adds tokens of its own for the start of a block collection and of a key.
      count += followsKey ? 2 : 1;
      keyStart = -1;
    } else if (canStartCollection && kind !== "---" && kind !== "...") keyStart = start;
    if (count >= TOKENS_AHEAD && !mayBeInKey()) return;
    token.advance();
  }
}
