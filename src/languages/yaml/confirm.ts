import { Composer, isAlias, isMap, isScalar, type CST, type ParsedNode } from "yaml";
import { attempt, SourceError, spanAt } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { COMPOSER_OPTIONS, goAccepts, styleOf } from "./parse.js";
import { tokenize } from "./tokenize.js";
import type { YamlFile, YamlNode, YamlScalar } from "./tree.js";

// The fast scanner cannot check itself, so the `yaml` package reads the same text before a file is
// written. The package's trees need many times the memory of the text. They are therefore taken out
// of its parser in pieces, and each piece is kept only as a JSON string of events.

export type ScalarData = Pick<YamlScalar, "style" | "value">;

/** A node as the `yaml` package reads it, or the end of a collection. An alias has a name as `value`. */
interface YamlEvent extends Partial<ScalarData> {
  readonly kind: YamlNode["kind"] | "end";
  readonly flow?: boolean;
  readonly anchor?: string;
  readonly tag?: string;
}

/** One event, or the JSON text of a list of pieces. */
type Piece = YamlEvent | string;

const isSameData = (a: ScalarData, b: ScalarData): boolean =>
  a.value === b.value && a.style === b.style;

/**
 * Returns the first place where the `yaml` package reads a file's text differently from its tree,
 * or undefined when the two agree on every node, alias and comment.
 */
export function confirmReading(
  file: YamlFile,
  isSameScalar: (scanned: YamlScalar, read: ScalarData) => boolean = isSameData,
): Span | undefined {
  if (!file.isScanned) return undefined;
  const read = attempt(() => readInPieces(file.text));
  if (read instanceof SourceError) return read.at;
  const events = eventsIn(read.pieces);
  const anchored = new Map<string | undefined, YamlNode>();

  function findDifference(node: YamlNode): Span | undefined {
    const event = events.next().value;
    if (event?.kind !== node.kind || event.tag) return node;
    const { anchor, style = "plain", value = "" } = event;
    if (anchor) anchored.set(anchor, node);
    if (node.kind === "alias") return anchored.get(value) === node.target ? undefined : node;
    if (node.kind === "scalar") return isSameScalar(node, { style, value }) ? undefined : node;
    const children =
      node.kind === "list" ? node.items : node.pairs.flatMap((pair) => [pair.key, pair.value]);
    const inside = findAmong(children);
    return (
      inside ?? (events.next().value?.kind === "end" && event.flow === node.flow ? undefined : node)
    );
  }

  function findAmong(nodes: readonly YamlNode[]): Span | undefined {
    for (const node of nodes) {
      const difference = findDifference(node);
      if (difference) return difference;
    }
    return undefined;
  }

  return (
    findAmong(file.documents) ??
    (events.next().done ? undefined : spanAt(0)) ??
    file.comments.find(({ text }, i) => text !== read.comments[i]?.text) ??
    read.comments[file.comments.length]
  );
}

function* eventsIn(pieces: readonly Piece[]): Generator<YamlEvent, undefined> {
  for (const piece of pieces) {
    if (typeof piece === "string") yield* eventsIn(JSON.parse(piece) as Piece[]);
    else yield piece;
  }
}

/** Throws a `SourceError` when the `yaml` package refuses the text. */
function readInPieces(text: string): { pieces: Piece[]; comments: YamlFile["comments"] } {
  const pieces: Piece[] = [];
  /** For each open collection, the items that have been taken out of the parser already. */
  const takenItems = new WeakMap<CST.Token, Piece[]>();

  function addNode(node: ParsedNode | null, out: Piece[]): void {
    if (!node) out.push({ kind: "scalar" });
    else if (isAlias(node)) out.push({ kind: "alias", value: node.source });
    else if (isScalar(node)) {
      const { anchor, tag, source: value } = node;
      out.push({ kind: "scalar", anchor, tag, value, style: styleOf(node) });
    } else {
      const { anchor, tag, flow = false, srcToken } = node;
      out.push({ kind: isMap(node) ? "map" : "list", anchor, tag, flow });
      for (const piece of (srcToken && takenItems.get(srcToken)) ?? []) out.push(piece);
      if (isMap(node))
        for (const { key, value } of node.items)
          for (const part of [key, value]) addNode(part, out);
      else for (const item of node.items) addNode(item, out);
      out.push({ kind: "end" });
    }
  }

  function compose(tokens: readonly CST.Token[]): Piece[] {
    const out: Piece[] = [];
    const composer = new Composer({ ...COMPOSER_OPTIONS, keepSourceTokens: true });
    for (const { contents, errors } of composer.compose(tokens)) {
      const error = errors.find((each) => !goAccepts(each, text));
      if (error) throw new SourceError(error.message, spanAt(error.pos[0]));
      if (contents) addNode(contents, out);
    }
    return out;
  }

  function takeFinished(documents: CST.Token[], openTokens: readonly CST.Token[]): void {
    pieces.push(JSON.stringify(compose(documents.splice(0))));
    for (const token of openTokens) {
      if (token.type !== "block-map" && token.type !== "block-seq") continue;
      // The parser can still attach tokens to the last two items.
      if (token.items.length <= 2) continue;
      const value = {
        ...token,
        items: token.items.splice(0, token.items.length - 2),
      } as typeof token;
      const events = compose([{ type: "document", offset: token.offset, start: [], value }]);
      // The first and the last event belong to the collection, which is still open.
      const taken = takenItems.get(token) ?? [];
      taken.push(JSON.stringify(events.slice(1, -1)));
      takenItems.set(token, taken);
    }
  }

  const { documents, comments } = tokenize(text, { takeFinished });
  return { pieces: [...pieces, ...compose(documents)], comments };
}
