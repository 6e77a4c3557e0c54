import {
  Composer,
  isAlias,
  isMap,
  isScalar,
  type CST,
  type ParsedNode,
  type YAMLError,
} from "yaml";
import { tokenize, type Taken } from "./tokenize.js";
import type { ScalarStyle, YamlComment } from "./tree.js";

// The trees of the `yaml` package need about 100 times the memory of the text. They are therefore
// taken out of its parser in pieces, and each piece is kept only as a JSON string of events.

/** A node as the `yaml` package reads it, or the end of a collection. An alias has a name as `value`. */
export type YamlEvent = [
  shape: Shape,
  start: number,
  end: number,
  value: string,
  anchor: string,
  tag: string,
];
type Shape = ScalarStyle | `${"block" | "flow"} ${"map" | "list"}` | "alias" | "end";

export const END: YamlEvent = ["end", 0, 0, "", "", ""];

/** One event, or the JSON text of a list of pieces. */
type Piece = YamlEvent | string;
type Collection = CST.BlockMap | CST.BlockSequence | CST.FlowCollection;

export interface PackageReading {
  readonly events: Generator<YamlEvent, undefined>;
  readonly comments: readonly YamlComment[];
  /** The first error in the text. The events are incomplete if there is one. */
  readonly error: Pick<YAMLError, "message" | "pos"> | undefined;
}

const STYLES: Readonly<Record<string, ScalarStyle>> = {
  QUOTE_SINGLE: "single",
  QUOTE_DOUBLE: "double",
  BLOCK_LITERAL: "literal",
  BLOCK_FOLDED: "folded",
};

/** Checking for repeated keys takes quadratic time, and resolving tags would make `1.0` a number. */
const COMPOSER_OPTIONS = {
  schema: "failsafe",
  uniqueKeys: false,
  resolveKnownTags: false,
  keepSourceTokens: true,
};

/** Reads a text with the `yaml` package. Throws a `SourceError` only for a text beyond a limit. */
export function readEvents(text: string, strict = false): PackageReading {
  const reader = new PieceReader(text);
  const { documents, comments } = tokenize(text, { strict, takeFinished: reader.takeFinished });
  const pieces = [...reader.pieces, ...reader.compose([...reader.directives, ...documents])];
  return { events: eventsIn(pieces), comments, error: reader.error };
}

function* eventsIn(pieces: readonly Piece[]): Generator<YamlEvent, undefined> {
  for (const piece of pieces) {
    if (typeof piece === "string") yield* eventsIn(JSON.parse(piece) as Piece[]);
    else yield piece;
  }
}

/** Returns true for errors that Go's YAML parser allows: `\'` in double quotes, and `#` without a space. */
function goAccepts({ code, pos }: YAMLError, text: string): boolean {
  if (code === "BAD_DQ_ESCAPE") return text.startsWith("\\'", pos[0]);
  return code === "MISSING_CHAR" && text[pos[0]] === "#" && /\S/.test(text.charAt(pos[0] - 1));
}

class PieceReader {
  /** The documents that have been taken out of the parser already. */
  readonly pieces: Piece[] = [];
  /** The directives of the document that is still open, which each of its pieces needs. */
  directives: CST.Token[] = [];
  error: PackageReading["error"];
  /** For each open collection, the items that have been taken out of the parser already. */
  private readonly takenItems = new WeakMap<CST.Token, Piece[]>();

  constructor(private readonly text: string) {}

  readonly takeFinished = (documents: CST.Token[], openTokens: readonly CST.Token[]): Taken => {
    // The composer needs a document together with the `...` below it, and with its directives.
    const isBetweenDocuments = openTokens.length === 0;
    const finished = isBetweenDocuments ? [] : [...this.directives, ...documents.splice(0)];
    const count =
      finished.findLastIndex(({ type }) => /^(?:document|doc-end|error)$/.test(type)) + 1;
    if (!isBetweenDocuments)
      this.directives = finished.slice(count).filter(({ type }) => type === "directive");
    if (count > 0) this.pieces.push(JSON.stringify(this.compose(finished.slice(0, count))));
    // The parser can still attach tokens to the last two items of a collection.
    const long = openTokens
      .filter((token) => "items" in token)
      .filter(({ items }) => items.length > 2);
    for (const collection of long) this.takeItems(collection);
    if (this.error ?? documents.some(({ type }) => type === "error")) return "stop";
    return count + long.length > 0 ? "some" : "none";
  };

  compose(tokens: readonly CST.Token[]): Piece[] {
    const out: Piece[] = [];
    const composer = new Composer(COMPOSER_OPTIONS);
    for (const { contents, errors } of composer.compose(tokens, true, this.text.length)) {
      for (const error of errors) if (!goAccepts(error, this.text)) this.report(error);
      if (contents) this.addNode(contents, out);
    }
    return out;
  }

  private report(error: NonNullable<PackageReading["error"]>): void {
    if (!this.error || error.pos[0] < this.error.pos[0]) this.error = error;
  }

  private takeItems(open: Collection): void {
    const { offset } = open;
    const items = open.items.splice(0, open.items.length - 2);
    const part = { ...open, items } as Collection;
    const marker = { type: "doc-start", offset, indent: 0, source: "" } as const;
    const start = [marker, { ...marker, type: "newline" } as const];
    const value = part.type === "flow-collection" ? closed(part) : part;
    const events = this.compose([...this.directives, { type: "document", offset, start, value }]);
    // The first and the last event belong to the collection, which is still open.
    const taken = this.takenItems.get(open) ?? events.slice(0, 1);
    taken.push(JSON.stringify(events.slice(1, -1)));
    this.takenItems.set(open, taken);

    const first: CST.CollectionItem | undefined = open.items[0];
    const firstOffset = (first?.start[0] ?? first?.key ?? first?.sep?.[0] ?? open).offset;
    // The composer measures the length of a mapping's first key from the mapping's offset.
    if (open.type !== "flow-collection") open.offset = firstOffset;
    // The composer refuses a comma before the first item in brackets.
    else if (first?.start[0]?.type === "comma") first.start.shift();
    else this.report({ message: "Missing , between items", pos: [firstOffset, firstOffset + 1] });
  }

  private addNode(node: ParsedNode, out: Piece[]): void {
    const [start, end] = node.range;
    const { anchor = "", tag = "" } = node;
    if (isAlias(node)) out.push(["alias", start, end, node.source, "", ""]);
    else if (isScalar(node))
      out.push([STYLES[node.type ?? ""] ?? "plain", start, end, node.source, anchor, tag]);
    else {
      const [head, ...taken] = (node.srcToken && this.takenItems.get(node.srcToken)) ?? [];
      const shape = `${node.flow ? "flow" : "block"} ${isMap(node) ? "map" : "list"}` as const;
      out.push([shape, Array.isArray(head) ? head[1] : start, end, "", anchor, ""]);
      for (const piece of taken) out.push(piece);
      if (!isMap(node)) for (const item of node.items) this.addNode(item, out);
      else
        for (const { key, value } of node.items) {
          this.addNode(key, out);
          if (value) this.addNode(value, out);
          else out.push(["plain", key.range[1], key.range[1], "", "", ""]);
        }
      out.push(END);
    }
  }
}

/** Completes the first part of a collection in brackets, as the parser does at the closing bracket. */
function closed(part: CST.FlowCollection): CST.FlowCollection {
  const isList = part.start.source === "[";
  const marksPair = ({ type }: CST.SourceToken): boolean =>
    type === "explicit-key-ind" || type === "map-value-ind";
  // Until its list is closed, the parser stores each item as a key.
  const items = part.items.map((item) => {
    const { start, key, sep = [], value } = item;
    const isBareKey = isList && key && !value && !start.some(marksPair) && !sep.some(marksPair);
    return isBareKey ? { start, value: key } : item;
  });
  const closer = isList
    ? ({ type: "flow-seq-end", source: "]" } as const)
    : ({ type: "flow-map-end", source: "}" } as const);
  // The empty item makes the composer refuse an empty item before it, as in `[a, , b]`.
  const trailingComma = { start: [{ ...part.start, type: "comma", source: "," } as const] };
  return { ...part, items: [...items, trailingComma], end: [{ ...part.start, ...closer }] };
}
