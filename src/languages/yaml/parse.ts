import { Composer, isAlias, isMap, isSeq, type ParsedNode, type YAMLError } from "yaml";
import { SourceError, spanAt } from "../../text/diagnostic.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { lineEnd, lineStart } from "../../text/lines.js";
import { Anchors, mergedMaps } from "./anchors.js";
import { parseCommonYaml, type ItemReplacer } from "./parse-common.js";
import { decodeQuoted, newScalar } from "./scalar-offsets.js";
import { tokenize, tooDeep, type Tokens } from "./tokenize.js";
import type { ScalarStyle, YamlFile, YamlNode, YamlPair, YamlValue } from "./tree.js";

const STYLES: Readonly<Record<string, ScalarStyle>> = {
  QUOTE_SINGLE: "single",
  QUOTE_DOUBLE: "double",
  BLOCK_LITERAL: "literal",
  BLOCK_FOLDED: "folded",
};

export const styleOf = (node: ParsedNode): ScalarStyle =>
  STYLES["type" in node ? (node.type ?? "") : ""] ?? "plain";

/** Checking for repeated keys takes quadratic time, and resolving tags would make `1.0` a number. */
export const COMPOSER_OPTIONS = { schema: "failsafe", uniqueKeys: false, resolveKnownTags: false };

/**
 * Parses YAML, and throws a `SourceError` if it is invalid. Repeated keys are left for the linter.
 * `replaceItem` must only save memory, because it is not called when the `yaml` package parses.
 */
export const parseYaml = (text: string, replaceItem?: ItemReplacer): YamlFile =>
  parseCommonYaml(text, replaceItem) ?? parseTokens(text, tokenize(text));

/** Builds our tree with the `yaml` package, which reads any YAML. Throws a `SourceError` for an error. */
export function parseTokens(text: string, tokens: Tokens): YamlFile {
  const { roots, error } = compose(text, tokens);
  if (error) {
    // An unclosed quote or bracket causes an error far below it. Strict indentation finds the real place.
    const nearest = compose(text, tokenize(text, { strict: true })).error;
    throw invalidYaml(nearest && isCauseOf(nearest, error, text) ? nearest : error, text);
  }
  const anchors = new Anchors();
  const documents = roots.map((root) => convertDocument(text, root, anchors));
  return { text, documents, comments: tokens.comments, aliases: anchors.aliases, isScanned: false };
}

function compose(text: string, tokens: Tokens): { roots: ParsedNode[]; error?: YAMLError } {
  const composer = new Composer(COMPOSER_OPTIONS);
  const documents = [...composer.compose(tokens.documents, true, text.length)];
  const errors = documents.flatMap((document) => document.errors);
  return {
    roots: documents.flatMap((document) => document.contents ?? []),
    error: errors.filter((error) => !goAccepts(error, text)).sort((a, b) => a.pos[0] - b.pos[0])[0],
  };
}

/** Returns true for errors that Go's YAML parser allows: `\'` in double quotes, and `#` without a space. */
export function goAccepts({ code, pos }: YAMLError, text: string): boolean {
  if (code === "BAD_DQ_ESCAPE") return text.startsWith("\\'", pos[0]);
  return code === "MISSING_CHAR" && text[pos[0]] === "#" && /\S/.test(text.charAt(pos[0] - 1));
}

/**
 * Returns true when an unclosed quote or bracket, found by strict parsing, explains the error of the
 * lenient parsing. That is not so if the value closes at the end of a line before that error.
 */
function isCauseOf(strict: YAMLError, loose: YAMLError, text: string): boolean {
  const closer = /closing (["'])|end with a ([\]}])/.exec(strict.message)?.slice(1).join("");
  if (!closer) return false;
  const startsAtQuote = text[loose.pos[0]] === closer;
  if (strict.pos[0] > loose.pos[0] && !startsAtQuote) return false;
  const closesAt = text.indexOf(closer, strict.pos[0]);
  const closesLine = /^[ \t]*(?:#|\r|\n|$)/.test(text.slice(closesAt + 1, closesAt + 200));
  return closesAt < 0 || closesAt >= loose.pos[0] || !closesLine;
}

function invalidYaml({ message, pos }: YAMLError, text: string): SourceError {
  const from = lineStart(text, pos[0]);
  const line = text.slice(from, lineEnd(text, from));
  const badSpace = /(?:^[ -]*|:)\u00a0/.exec(line);
  if (badSpace) {
    const message = "invalid YAML: this is a non-breaking space (U+00A0); type a plain one";
    const offset = from + badSpace.index + badSpace[0].length - 1;
    return new SourceError(message, spanAt(offset, 1), "yaml");
  }
  let [start] = pos;
  while (text[start] === " ") start++;
  const reason = message.charAt(0).toLowerCase() + message.slice(1, 200);
  const isTextAfterBraces = /^[ -]*[\w.-]+: +\{.*\}\s*[^\s#}][^}]*$/.test(line.slice(0, 1000));
  const advice = isTextAfterBraces ? '; a value that starts with "{" needs quotes' : "";
  return new SourceError(`invalid YAML: ${reason}${advice}`, spanAt(start, 1), "yaml");
}

function convertDocument(text: string, root: ParsedNode, anchors: Anchors): YamlNode {
  anchors.startDocument();

  const convertPair = (key: ParsedNode, value: ParsedNode | null, depth: number): YamlPair => ({
    key: convert(key, depth),
    value: value ? convert(value, depth) : newScalar(text, spanAt(key.range[1]), "plain", ""),
  });

  const convertValue = (node: ParsedNode, depth: number): YamlValue => {
    const [start, end] = node.range;
    if ((isMap(node) || isSeq(node)) && depth >= MAX_DEPTH) throw tooDeep(start);
    if (isMap(node)) {
      const pairs = node.items.map(({ key, value }) => convertPair(key, value, depth + 1));
      const flow = node.flow ?? false;
      const last = flow ? undefined : pairs.at(-1)?.value;
      return { kind: "map", flow, pairs, merged: mergedMaps(pairs), start, end: last?.end ?? end };
    }
    if (isSeq(node)) {
      const items = node.items.map((item) => convert(item, depth + 1));
      const flow = node.flow ?? false;
      const last = flow ? undefined : items.at(-1);
      return { kind: "list", flow, items, start, end: last?.end ?? end };
    }
    const style = styleOf(node);
    const raw = style === "double" ? text.slice(start, end) : "";
    const value = raw.includes("\\'") ? decodeQuoted(raw, style).value : node.source;
    return newScalar(text, { start, end }, style, value, node.tag);
  };

  const convert = (node: ParsedNode, depth: number): YamlNode => {
    if (isAlias(node)) {
      const [start, end] = node.range;
      return anchors.aliasOf(node.source, { start, end });
    }
    const readValue = (): YamlValue => convertValue(node, depth);
    return node.anchor ? anchors.define(node.anchor, readValue) : readValue();
  };

  return convert(root, 0);
}
