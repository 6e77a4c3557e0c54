import { SourceError, spanAt } from "../../text/diagnostic.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { lineEnd, lineStart } from "../../text/lines.js";
import { Anchors, mapOf } from "./anchors.js";
import { isUnendedBlock } from "./block-scalar.js";
import { END, readEvents, type PackageReading, type YamlEvent } from "./events.js";
import { DIFFERS_IN_YAML_1_2 } from "./flow-scalar.js";
import { MAX_NODES, tooDeep, tooManyNodes } from "./limits.js";
import { decodeQuoted, newScalar } from "./scalar-offsets.js";
import { scanYaml, type ItemReplacer, type Refusal } from "./scan.js";
import type { ScalarStyle, YamlFile, YamlNode, YamlPair, YamlScalar, YamlValue } from "./tree.js";

type PackageError = NonNullable<PackageReading["error"]>;

/**
 * Parses YAML, and throws a `SourceError` if it is invalid. Repeated keys are left for the linter.
 * `replaceItem` must only save memory, because it is not called when the `yaml` package parses.
 */
export function parseYaml(text: string, replaceItem?: ItemReplacer): YamlFile {
  const scanned = scanYaml(text, replaceItem);
  return "error" in scanned ? parseRefused(text, scanned) : scanned;
}

/** Parses a text that Go's parser refuses as YAML 1.2, and throws a `SourceError` if that fails too. */
export function parseRefused(text: string, { error: refusal, firstDocument }: Refusal): YamlFile {
  if (refusal.code === "limit") throw refusal;
  const { at, message } = refusal;
  // A first document that is no mapping is the start of a broken one, such as a key on two lines.
  const goRefusal = { at, message, isInFirstDocument: firstDocument?.kind !== "map" };
  return { ...parseWithPackage(text), goRefusal };
}

export function parseWithPackage(text: string): YamlFile {
  const { events, comments, error } = readEvents(text);
  if (error) {
    // An unclosed quote or bracket causes an error far below it. Strict indentation finds the real place.
    const nearest = readEvents(text, true).error;
    throw invalidYaml(nearest && isCauseOf(nearest, error, text) ? nearest : error, text);
  }
  return { text, ...buildTrees(text, events), comments, templateActions: [] };
}

/**
 * Returns true when an unclosed quote or bracket, found by strict parsing, explains the error of the
 * lenient parsing. That is not so if the value closes at the end of a line before that error.
 */
function isCauseOf(strict: PackageError, loose: PackageError, text: string): boolean {
  const closer = /closing (["'])|end with a ([\]}])/.exec(strict.message)?.slice(1).join("");
  if (!closer) return false;
  const startsAtQuote = text[loose.pos[0]] === closer;
  if (strict.pos[0] > loose.pos[0] && !startsAtQuote) return false;
  const closesAt = text.indexOf(closer, strict.pos[0]);
  const closesLine = /^[ \t]*(?:#|\r|\n|$)/.test(text.slice(closesAt + 1, closesAt + 200));
  return closesAt < 0 || closesAt >= loose.pos[0] || !closesLine;
}

function invalidYaml({ message, pos }: PackageError, text: string): SourceError {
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

function buildTrees(
  text: string,
  events: PackageReading["events"],
): Pick<YamlFile, "documents" | "aliases"> {
  const anchors = new Anchors();
  const next = (): YamlEvent => events.next().value ?? END;
  let nodeCount = 0;

  function buildNode(event: YamlEvent, depth: number): YamlNode {
    const [shape, start, end, name, anchor] = event;
    if (++nodeCount > MAX_NODES) throw tooManyNodes(start);
    if (shape === "alias") return anchors.aliasOf(name, { start, end });
    if (anchor) anchors.open(anchor);
    const isCollection = shape.endsWith("map") || shape.endsWith("list");
    const value = isCollection ? buildCollection(event, depth) : scalarOf(text, event);
    if (anchor) anchors.close(anchor, value);
    return value;
  }

  function buildCollection([shape, start, end]: YamlEvent, depth: number): YamlValue {
    if (depth >= MAX_DEPTH) throw tooDeep(start);
    const flow = shape.startsWith("flow");
    const items: YamlNode[] = [];
    const pairs: YamlPair[] = [];
    for (let event = next(); event[0] !== "end"; event = next()) {
      const node = buildNode(event, depth + 1);
      if (shape.endsWith("list")) items.push(node);
      else pairs.push({ key: node, value: buildNode(next(), depth + 1) });
    }
    const last = flow ? undefined : (items.at(-1) ?? pairs.at(-1)?.value);
    if (shape.endsWith("list")) return { kind: "list", flow, items, start, end: last?.end ?? end };
    return mapOf(pairs, flow, start, last?.end ?? end);
  }

  const documents: YamlNode[] = [];
  for (const event of events) {
    anchors.startDocument();
    documents.push(buildNode(event, 0));
  }
  return { documents, aliases: anchors.aliases };
}

/** Creates the node for the event of a scalar, with the value that Go's YAML parser would give it. */
export function scalarOf(text: string, [shape, start, end, read, , tag]: YamlEvent): YamlScalar {
  const style = shape as ScalarStyle;
  const raw = style === "literal" || style === "folded" ? "" : text.slice(start, end);
  const value = DIFFERS_IN_YAML_1_2.test(raw) ? decodeQuoted(raw, style).value : read;
  const scalar = newScalar(text, { start, end }, style, value, tag || undefined);
  const endsWithText = isUnendedBlock(scalar) && text.slice(lineStart(text, end)).trim() !== "";
  return endsWithText ? { ...scalar, value: value.replace(/\n$/, "") } : scalar;
}
