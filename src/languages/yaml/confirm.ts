import { Composer, isAlias, isMap, isScalar, type CST, type ParsedNode } from "yaml";
import { attempt, SourceError, spanAt } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { COMPOSER_OPTIONS, goAccepts, styleOf } from "./parse.js";
import { tokenize } from "./tokenize.js";
import type { ScalarStyle, YamlFile, YamlNode, YamlScalar } from "./tree.js";

// The fast scanner cannot check itself, so the `yaml` package reads the same text before a file is
// written. The package's trees need many times the memory of the text. They are therefore taken out
// of its parser in pieces, and each piece is kept only as a JSON string of events.

export type ScalarData = Pick<YamlScalar, "style" | "value">;

/** A node as the `yaml` package reads it, or the end of a collection. An alias has a name as `value`. */
type YamlEvent = [shape: Shape, value?: string, anchor?: string];
type Shape = ScalarStyle | `${"block" | "flow"} ${"map" | "list"}` | "alias" | "tagged" | "end";

/** One event, or the JSON text of a list of pieces. */
type Piece = YamlEvent | string;

const isStyle = (shape: Shape): shape is ScalarStyle =>
  ["plain", "single", "double", "literal", "folded"].includes(shape);

const isSameData = (a: ScalarData, b: ScalarData): boolean =>
  a.value === b.value && a.style === b.style;

/** Returns the first node or comment of the tree that the `yaml` package reads differently, if any. */
export function confirmReading(
  file: YamlFile,
  isSameScalar: (scanned: YamlScalar, read: ScalarData) => boolean = isSameData,
): Span | undefined {
  if (!file.isScanned) return undefined;
  const read = attempt(() => readInPieces(file.text));
  if (read instanceof SourceError) return read.at;
  const events = eventsIn(read.pieces);
  const anchored = new Map<string, YamlNode>();

  function findDifference(node: YamlNode): Span | undefined {
    const [shape = "end", value = "", anchor] = events.next().value ?? [];
    if (anchor) anchored.set(anchor, node);
    if (node.kind === "scalar")
      return isStyle(shape) && isSameScalar(node, { style: shape, value }) ? undefined : node;
    if (node.kind === "alias")
      return shape === "alias" && anchored.get(value) === node.target ? undefined : node;
    if (shape !== `${node.flow ? "flow" : "block"} ${node.kind}`) return node;
    const children =
      node.kind === "list" ? node.items : node.pairs.flatMap((pair) => [pair.key, pair.value]);
    return findAmong(children) ?? (events.next().value?.[0] === "end" ? undefined : node);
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
    if (!node) out.push(["plain"]);
    else if (isAlias(node)) out.push(["alias", node.source]);
    else if (node.tag) out.push(["tagged"]);
    else if (isScalar(node)) out.push([styleOf(node), node.source, node.anchor]);
    else {
      const { anchor, flow, srcToken } = node;
      out.push([`${flow ? "flow" : "block"} ${isMap(node) ? "map" : "list"}`, "", anchor]);
      for (const piece of (srcToken && takenItems.get(srcToken)) ?? []) out.push(piece);
      if (isMap(node))
        for (const { key, value } of node.items)
          for (const part of [key, value]) addNode(part, out);
      else for (const item of node.items) addNode(item, out);
      out.push(["end"]);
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
      const items = token.items.splice(0, token.items.length - 2);
      const value = { ...token, items } as typeof token;
      const events = compose([{ type: "document", offset: token.offset, start: [], value }]);
      // The composer measures the length of a mapping's first key from the mapping's offset.
      const [first] = token.items;
      token.offset = (first?.start[0] ?? first?.key ?? first?.sep?.[0] ?? token).offset;
      // The first and the last event belong to the collection, which is still open.
      const taken = takenItems.get(token) ?? [];
      taken.push(JSON.stringify(events.slice(1, -1)));
      takenItems.set(token, taken);
    }
  }

  const { documents, comments } = tokenize(text, { takeFinished });
  return { pieces: [...pieces, ...compose(documents)], comments };
}
