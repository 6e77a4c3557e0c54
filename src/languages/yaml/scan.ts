import { attempt, SourceError, spanAt } from "../../text/diagnostic.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { Anchors, mapOf } from "./anchors.js";
import { blockValue } from "./block-scalar.js";
import { flowValue } from "./flow-scalar.js";
import { MAX_NODES, tooDeep, tooManyNodes } from "./limits.js";
import { failsRightAfter } from "./look-ahead.js";
import { newScalar } from "./scalar-offsets.js";
import { Directives } from "./tags.js";
import { refuse, TokenCursor } from "./token-cursor.js";
import type { YamlFile, YamlList, YamlMap, YamlNode, YamlPair, YamlScalar } from "./tree.js";

// This scanner accepts the YAML that Go's parser accepts, and reads the same values, because
// Prometheus, Helm and Kubernetes use that parser. It builds our tree directly, by recursive descent.

/** Go's YAML parser looks this far from the start of a key for the colon. */
const MAX_KEY_LENGTH = 1024;

/** This callback gets each completed item of a list, and returns the node to store in its place. */
export type ItemReplacer = (item: YamlNode) => YamlNode;

/** The anchor and the tag that stand before a value. */
interface Properties {
  readonly anchor?: string;
  readonly tag?: string;
}

/** Describes a text that Go's YAML parser refuses, or that exceeds a limit. */
export interface Refusal {
  readonly error: SourceError;
  /** The first document, if Go's parser returns it before it meets the error. Prometheus reads no further. */
  readonly firstDocument: YamlNode | undefined;
}

export function scanYaml(text: string, replaceItem?: ItemReplacer): YamlFile | Refusal {
  const builder = new TreeBuilder(text, replaceItem);
  const file = attempt(() => builder.readAll());
  if (!(file instanceof SourceError)) return file;
  const [first] = builder.documents;
  const isLoaded = first && file.code !== "limit" && !failsRightAfter(first, text);
  return { error: file, firstDocument: isLoaded ? first : undefined };
}

class TreeBuilder {
  private readonly token: TokenCursor;
  private readonly anchors = new Anchors();
  readonly documents: YamlNode[] = [];
  private directives = new Directives();
  private nodeCount = 0;

  constructor(
    private readonly text: string,
    private replaceItem: ItemReplacer | undefined,
  ) {
    this.token = new TokenCursor(text);
  }

  readAll(): YamlFile {
    const { token, documents } = this;
    token.advance();
    while (!token.is("end")) {
      this.startDocument();
      documents.push(this.blockNode(-1, 0));
      while (token.is("...")) token.advance();
    }
    this.checkLimits(0);
    const { text } = this;
    const { comments, templateActions, tabBeforeComment } = this.token;
    const { aliases } = this.anchors;
    return { text, documents, comments, aliases, templateActions, tabBeforeComment };
  }

  private startDocument(): void {
    const { token } = this;
    const needsMarker = this.documents.length > 0 || token.is("directive") || token.is("...");
    this.anchors.startDocument();
    this.directives = new Directives();
    while (token.is("directive")) {
      this.directives.add(token.source, token.start);
      token.advance();
    }
    if (token.is("---")) token.advance();
    else if (needsMarker) this.unexpected('"---" before another document');
  }

  private unexpected(expected: string): never {
    refuse(this.token.start, `Prometheus's YAML parser expects ${expected} here`);
  }

  private checkLimits(depth: number): void {
    const { start, comments } = this.token;
    if (depth > MAX_DEPTH) throw tooDeep(start);
    if (++this.nodeCount + comments.length > MAX_NODES) throw tooManyNodes(start);
  }

  private isAtDocumentEnd(): boolean {
    const { kind } = this.token;
    return kind === "end" || kind === "---" || kind === "..." || kind === "directive";
  }

  /** Returns true when the current token is part of the value of the key or dash in this column. */
  private isInValueOf(column: number, isKey: boolean): boolean {
    const { token } = this;
    if (this.isAtDocumentEnd()) return false;
    if (!token.startsLine || token.column > column) return true;
    return token.column === column && (token.is("block") || (isKey && token.is("-")));
  }

  /** Reads the value of the key or dash in `ownerColumn`, outside any brackets. */
  private blockNode(ownerColumn: number, depth: number, isKey = false): YamlNode {
    const { token } = this;
    /** The properties on earlier lines belong to a mapping. Those on its first line belong to its key. */
    let above: Properties | undefined;
    while (this.isInValueOf(ownerColumn, isKey)) {
      const { start, column, canStartCollection } = token;
      if (canStartCollection && token.is("-")) return this.apply(above, this.blockList(depth));
      if (canStartCollection && token.is("?"))
        return this.apply(above, this.blockMap(undefined, column, depth));
      const beside = this.properties(false);
      if (beside && token.startsLine) {
        above = this.join(above, beside);
        continue;
      }
      const node = this.content(beside, depth);
      if (!canStartCollection || !this.isAtColonOf(start))
        return this.apply(this.join(above, beside), node);
      return this.apply(above, this.blockMap(this.apply(beside, node), column, depth));
    }
    return this.apply(above, this.empty());
  }

  /** Returns true when the current token is the colon of a key that starts at this offset. */
  private isAtColonOf(keyStart: number): boolean {
    const { token } = this;
    const isNear = token.lineStart <= keyStart && token.start - keyStart <= MAX_KEY_LENGTH;
    return token.is(":") && isNear;
  }

  /** Returns true when another entry of the block collection in this column follows. */
  private continuesAt(column: number): boolean {
    const { token } = this;
    if (this.isAtDocumentEnd()) return false;
    if (!token.startsLine || token.column > column) this.unexpected("a new key or list item");
    return token.column === column;
  }

  private blockList(depth: number): YamlList {
    const { token } = this;
    const { start, column } = token;
    const items: YamlNode[] = [];
    let item: YamlNode;
    this.checkLimits(depth + 1);
    do {
      token.advance();
      item = this.blockNode(column, depth + 1);
      items.push(this.replaceItem?.(item) ?? item);
    } while (this.continuesAt(column) && token.is("-"));
    return { kind: "list", flow: false, items, start, end: item.end };
  }

  private blockMap(firstKey: YamlNode | undefined, column: number, depth: number): YamlMap {
    const start = firstKey?.start ?? this.token.start;
    this.checkLimits(depth + 1);
    let pair = this.blockPair(firstKey, column, depth + 1);
    const pairs = [pair];
    while (this.continuesAt(column)) {
      pair = this.blockPair(undefined, column, depth + 1);
      pairs.push(pair);
    }
    return mapOf(pairs, false, start, pair.value.end);
  }

  private blockPair(knownKey: YamlNode | undefined, column: number, depth: number): YamlPair {
    const { token } = this;
    const { start } = token;
    let key = knownKey;
    if (!key && token.is("?")) {
      token.advance();
      key = this.blockNode(column, depth, true);
      if (!this.continuesAt(column) || !token.is(":")) return this.withoutValue(key);
    } else if (!key) {
      const properties = this.properties(false);
      key = this.apply(properties, this.content(properties, depth));
      if (!this.isAtColonOf(start)) refuse(start, 'Prometheus finds no ":" after this key');
    }
    token.advance();
    return { key, value: this.blockNode(column, depth, true) };
  }

  private withoutValue(key: YamlNode): YamlPair {
    this.checkLimits(0);
    return { key, value: newScalar(this.text, spanAt(key.end), "plain", "") };
  }

  /** Reads an anchor and a tag, in either order. Outside brackets, it stops at the end of the line. */
  private properties(isInFlow: boolean): Properties | undefined {
    const { token } = this;
    let found: Properties | undefined;
    while (token.is("anchor") || token.is("tag")) {
      if (found && token.startsLine && !isInFlow) break;
      const { source, start } = token;
      if (token.is("tag")) found = this.join(found, { tag: this.directives.expand(source, start) });
      else {
        found = this.join(found, { anchor: source.slice(1) });
        this.anchors.open(source.slice(1));
        // Items are no longer replaced after an anchor, because an alias must refer to a node in the tree.
        this.replaceItem = undefined;
      }
      token.advance();
    }
    return found;
  }

  private join(a: Properties | undefined, b: Properties | undefined): Properties | undefined {
    if (!a || !b) return a ?? b;
    if ((a.anchor && b.anchor) || (a.tag && b.tag)) this.unexpected("only one anchor and one tag");
    return { ...a, ...b };
  }

  private apply(properties: Properties | undefined, node: YamlNode): YamlNode {
    if (!properties) return node;
    if (node.kind === "alias") refuse(node.start, "an alias takes no anchor and no tag");
    const { anchor, tag } = properties;
    const value = node.kind === "scalar" && tag ? { ...node, tag } : node;
    if (anchor) this.anchors.close(anchor, value);
    return value;
  }

  /** Reads a scalar, an alias or a collection in brackets. After properties, the value may be missing. */
  private content(properties: Properties | undefined, depth: number): YamlNode {
    const { token, text } = this;
    const { kind, start, end } = token;
    let node: YamlNode;
    if (kind === "plain" || kind === "single" || kind === "double") {
      node = newScalar(text, token, kind, flowValue(text.slice(start, end), kind, start));
    } else if (kind === "block") {
      const style = text[start] === "|" ? "literal" : "folded";
      node = newScalar(text, token, style, blockValue(text, token.block));
    } else if (kind === "alias") node = this.anchors.aliasOf(token.source.slice(1), { start, end });
    else if (kind === "[") node = this.flowList(depth + 1);
    else if (kind === "{") node = this.flowMap(depth + 1);
    else return properties ? this.empty() : this.unexpected("a value");
    this.checkLimits(depth);
    token.advance();
    return node;
  }

  private flowNode(depth: number, mayBeEmpty: boolean): YamlNode {
    const properties = this.properties(true);
    return this.apply(properties, this.content(properties ?? (mayBeEmpty ? {} : undefined), depth));
  }

  private flowList(depth: number): YamlList {
    const { start } = this.token;
    const items = this.flowEntries("]", depth, (entry, entryStart) => {
      const item = "key" in entry ? mapOf([entry], true, entryStart, entry.value.end) : entry;
      return this.replaceItem?.(item) ?? item;
    });
    return { kind: "list", flow: true, items, start, end: this.token.end };
  }

  private flowMap(depth: number): YamlMap {
    const { start } = this.token;
    const toPair = (entry: YamlNode | YamlPair): YamlPair =>
      "key" in entry ? entry : this.withoutValue(entry);
    const pairs = this.flowEntries("}", depth, toPair);
    return mapOf(pairs, true, start, this.token.end);
  }

  /** Reads from an opening bracket, and stops with the closing bracket as the current token. */
  private flowEntries<Item>(
    closer: "]" | "}",
    depth: number,
    toItem: (entry: YamlNode | YamlPair, start: number) => Item,
  ): Item[] {
    const { token } = this;
    const items: Item[] = [];
    if (depth > MAX_DEPTH) throw tooDeep(token.start);
    token.advance();
    while (!token.is(closer)) {
      const entry = this.flowEntry(depth);
      items.push(toItem(entry, ("key" in entry ? entry.key : entry).start));
      if (token.is(",")) token.advance();
      else if (token.is("?"))
        refuse(token.start, 'Prometheus refuses "?" in brackets; put this value in quotes');
      else if (token.is(":"))
        refuse(token.start, 'Prometheus takes ":" only after a key on the same line');
      else if (!token.is(closer)) this.unexpected(`"," or "${closer}"`);
    }
    return items;
  }

  private flowEntry(depth: number): YamlNode | YamlPair {
    const { token } = this;
    const { start } = token;
    const isExplicitKey = token.is("?");
    if (isExplicitKey) token.advance();
    const key = this.flowNode(depth, isExplicitKey);
    if (isExplicitKey && !token.is(":")) return this.withoutValue(key);
    if (!isExplicitKey && !this.isAtColonOf(start)) return key;
    token.advance();
    return { key, value: this.flowNode(depth, true) };
  }

  /** Creates the scalar for a missing value, which is placed after the previous token and any blanks. */
  private empty(): YamlScalar {
    const { text } = this;
    let start = this.token.previousEnd;
    while (text[start] === " " || text[start] === "\t") start++;
    this.checkLimits(0);
    return newScalar(text, spanAt(start), "plain", "");
  }
}
