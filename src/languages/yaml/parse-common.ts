import { CST } from "yaml";
import { SourceError } from "../../text/diagnostic.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { Anchors, mergedMaps } from "./anchors.js";
import { newScalar } from "./scalar-offsets.js";
import { giveUp, TokenCursor, UNCOMMON } from "./token-cursor.js";
import type {
  ScalarStyle,
  YamlAlias,
  YamlFile,
  YamlList,
  YamlMap,
  YamlNode,
  YamlPair,
  YamlScalar,
  YamlValue,
} from "./tree.js";

// The `yaml` package builds two trees before ours, which would take most of a run's time and
// memory. This scanner builds our tree directly, for the YAML that most rule files keep to. It
// gives up at a tag, a tab or any error, and the package then parses the file.

/** Matches a lone CR, a byte-order mark, or a character that the `yaml` lexer uses as a signal. */
// eslint-disable-next-line no-control-regex
const UNCOMMON_CHARACTER = /\r(?!\n)|[\uFEFF\x02\x18\x1f]/;
/** Matches a plain scalar on one line, which needs no decoding. */
const ONE_PLAIN_LINE = /^[\w({.$/][^\n]*$/;
/** Matches a quoted scalar without escapes or line breaks, whose value is the text between the quotes. */
const ONE_QUOTED_LINE = /^(?:"[^"\\\n]*"|'[^'\n]*')$/;
/** Matches a double-quoted scalar whose escapes mean the same in JSON, so `JSON.parse` can decode it. */
// eslint-disable-next-line no-control-regex
const AS_IN_JSON = /^"[^"\\\x00-\x1f]*(?:\\["\\nt][^"\\\x00-\x1f]*)*"$/;
/** Matches a block that `literalValue` cannot decode, such as one with a CR, a tab or no final LF. */
const UNEVEN_BLOCK = /[\r\t]|^ *\n|\n +\n|[^\n]$/;
const MAX_KEY_LENGTH = 1000;

const TOKEN_TYPES = {
  plain: "scalar",
  single: "single-quoted-scalar",
  double: "double-quoted-scalar",
} as const;

/** This callback gets each completed item of a block list, and returns the node to store in its place. */
export type ItemReplacer = (item: YamlNode) => YamlNode;

/** Parses everyday YAML quickly. Returns undefined when the text needs the `yaml` package. */
export function parseCommonYaml(text: string, replaceItem?: ItemReplacer): YamlFile | undefined {
  if (UNCOMMON_CHARACTER.test(text)) return undefined;
  try {
    return new TreeBuilder(text, replaceItem).file();
  } catch (error) {
    if (error === UNCOMMON || error instanceof SourceError) return undefined;
    // A scalar of megabytes overflows the stack of a regular expression.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const decode = (token: CST.FlowScalar | CST.BlockScalar): string =>
  CST.resolveAsScalar(token, true, giveUp).value;

/** Decodes a `|` block in which every line is empty or starts with the first line's indentation. */
function literalValue(header: string, lines: string): string {
  const indent = lines.search(/[^ ]/);
  const value = lines.slice(indent).replaceAll(`\n${lines.slice(0, indent)}`, "\n");
  return header.endsWith("-") ? value.slice(0, -1) : value;
}

class TreeBuilder {
  private readonly token: TokenCursor;
  private readonly anchors = new Anchors();

  constructor(
    private readonly text: string,
    private replaceItem: ItemReplacer | undefined,
  ) {
    this.token = new TokenCursor(text);
  }

  file(): YamlFile {
    const { text, token } = this;
    const documents: YamlNode[] = token.is("---") ? [] : [this.node(-1, 0)];
    while (token.is("---")) {
      const markerEnd = token.end;
      token.advance();
      if (!token.startsLine) giveUp();
      this.anchors.startDocument();
      documents.push(this.isAtDocumentEnd() ? this.empty(markerEnd) : this.node(-1, 0));
    }
    if (!token.is("end")) giveUp();
    const { aliases } = this.anchors;
    return { text, documents, comments: token.comments, aliases, isScanned: true };
  }

  private isAtDocumentEnd(): boolean {
    return this.token.is("end") || this.token.is("---");
  }

  /** Reads a value at the start of a line or after a dash, where a block list or mapping can begin. */
  private node(parentColumn: number, depth: number): YamlNode {
    const { token } = this;
    const { column } = token;
    if (depth >= MAX_DEPTH) giveUp();
    if (token.is("-")) return this.blockList(depth);
    const first = this.inlineNode(parentColumn, depth);
    return token.startsLine ? first : this.blockMap(first, column, depth);
  }

  private blockList(depth: number): YamlList {
    const { token } = this;
    const { start, column } = token;
    const items: YamlNode[] = [];
    let item: YamlNode;
    do {
      const dashEnd = token.end;
      token.advance();
      item = this.listItem(dashEnd, column, depth + 1);
      items.push(this.replaceItem?.(item) ?? item);
    } while (token.is("-") && token.column === column);
    return { kind: "list", flow: false, items, start, end: item.end };
  }

  private listItem(dashEnd: number, dashColumn: number, depth: number): YamlNode {
    const { token } = this;
    if (token.startsLine && !this.isIndentedPast(dashColumn)) return this.empty(dashEnd);
    if (!token.is("anchor")) return this.node(dashColumn, depth);
    return this.anchored(() => {
      // In `- &a key: value` the anchor is the key's, so no mapping may begin on its line.
      if (!token.startsLine) return this.inlineNode(dashColumn, depth);
      return this.isIndentedPast(dashColumn) ? this.node(dashColumn, depth) : giveUp();
    });
  }

  private blockMap(firstKey: YamlNode, column: number, depth: number): YamlMap {
    const { token } = this;
    const pairs: YamlPair[] = [];
    for (let key = firstKey; ; key = this.flowScalar()) {
      const colonEnd = this.passColon(key);
      const value = token.is("anchor")
        ? this.anchored(() => this.blockValue(colonEnd, column, depth + 1))
        : this.blockValue(colonEnd, column, depth + 1);
      pairs.push({ key, value });
      if (!token.startsLine || this.isIndentedPast(column)) giveUp();
      if (token.column < column || this.isAtDocumentEnd())
        return mapOf(pairs, false, firstKey.start, value.end);
    }
  }

  private blockValue(colonEnd: number, keyColumn: number, depth: number): YamlNode {
    const { token } = this;
    if (!token.startsLine) return this.inlineNode(keyColumn, depth);
    const isUnindentedList = token.is("-") && token.column === keyColumn;
    const hasValue = isUnindentedList || this.isIndentedPast(keyColumn);
    return hasValue ? this.node(keyColumn, depth) : this.empty(colonEnd);
  }

  private anchored(readValue: () => YamlNode): YamlValue {
    const { token } = this;
    const name = token.source.slice(1);
    if (token.startsLine) giveUp();
    token.advance();
    // Items are no longer replaced after an anchor, because an alias must refer to a node in the tree.
    this.replaceItem = undefined;
    return this.anchors.define(name, () => {
      const value = readValue();
      return value.kind === "alias" || value.start === value.end ? giveUp() : value;
    });
  }

  private alias(): YamlAlias {
    const { source, start, end } = this.token;
    this.token.advance();
    return this.anchors.aliasOf(source.slice(1), { start, end });
  }

  private isIndentedPast(column: number): boolean {
    return this.token.column > column && !this.isAtDocumentEnd();
  }

  /** Skips the colon after a key, and returns its end. A key must be a short scalar on one line. */
  private passColon(key: YamlNode): number {
    const { token, text } = this;
    const { end } = token;
    if (key.kind !== "scalar" || !token.is(":") || token.startsLine) giveUp();
    if (end - key.start > MAX_KEY_LENGTH || text.slice(key.start, end).includes("\n")) giveUp();
    token.advance();
    return end;
  }

  private inlineNode(parentColumn: number, depth: number): YamlNode {
    return this.token.is("block") ? this.blockScalar(parentColumn) : this.flowNode(depth);
  }

  private flowNode(depth: number): YamlNode {
    const { token } = this;
    const { start } = token;
    if (depth >= MAX_DEPTH) giveUp();
    if (token.is("alias")) return this.alias();
    if (token.is("[")) {
      const { items, end } = this.flowItems("]", () => this.flowNode(depth + 1));
      return { kind: "list", flow: true, items, start, end };
    }
    if (!token.is("{")) return this.flowScalar();
    const { items, end } = this.flowItems("}", () => {
      const key = this.flowScalar();
      this.passColon(key);
      return { key, value: this.flowNode(depth + 1) };
    });
    return mapOf(items, true, start, end);
  }

  private flowItems<Item>(closer: "]" | "}", item: () => Item): { items: Item[]; end: number } {
    const { token } = this;
    const items: Item[] = [];
    token.advance();
    while (!token.is(closer)) {
      items.push(item());
      if (token.is(",")) token.advance();
      else if (!token.is(closer)) giveUp();
    }
    const { end } = token;
    token.advance();
    return { items, end };
  }

  private flowScalar(): YamlScalar {
    const { kind, source } = this.token;
    if (kind === "plain" && ONE_PLAIN_LINE.test(source)) return this.passScalar(kind, source);
    if (kind !== "plain" && kind !== "single" && kind !== "double") giveUp();
    if (ONE_QUOTED_LINE.test(source)) return this.passScalar(kind, source.slice(1, -1));
    if (kind === "double" && AS_IN_JSON.test(source))
      return this.passScalar(kind, JSON.parse(source) as string);
    const type = TOKEN_TYPES[kind];
    return this.passScalar(kind, decode({ type, offset: 0, indent: 0, source }));
  }

  private blockScalar(parentColumn: number): YamlScalar {
    const { header, source } = this.token;
    if (parentColumn < 0) giveUp();
    const style = header.startsWith("|") ? "literal" : "folded";
    if (style === "literal" && !UNEVEN_BLOCK.test(source))
      return this.passScalar(style, literalValue(header, source));
    const place = { offset: 0, indent: parentColumn };
    const props = [{ type: "block-scalar-header", ...place, source: header } as const];
    return this.passScalar(style, decode({ type: "block-scalar", ...place, props, source }));
  }

  private passScalar(style: ScalarStyle, value: string): YamlScalar {
    const scalar = newScalar(this.text, this.token, style, value);
    this.token.advance();
    return scalar;
  }

  /** Creates the scalar for a missing value, which is placed after the colon or dash and any spaces. */
  private empty(indicatorEnd: number): YamlScalar {
    const source = this.text;
    let start = indicatorEnd;
    while (source[start] === " ") start++;
    return newScalar(source, { start, end: start }, "plain", "");
  }
}

function mapOf(pairs: YamlPair[], flow: boolean, start: number, end: number): YamlMap {
  // The pairs are copied to save memory, because an array that grew by `push` has spare capacity.
  return { kind: "map", flow, pairs: pairs.slice(), merged: mergedMaps(pairs), start, end };
}
