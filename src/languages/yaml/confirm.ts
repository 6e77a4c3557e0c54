import { attempt, SourceError, spanAt } from "../../text/diagnostic.js";
import { applyEdits, type Span } from "../../text/edits.js";
import { startsItsLine, trimBlanksEnd } from "../../text/lines.js";
import { touchesAny, withoutOverlaps } from "../../text/spans.js";
import { isUnendedBlock } from "./block-scalar.js";
import { allNodes } from "./compare.js";
import { END, readEvents } from "./events.js";
import { scalarOf } from "./parse.js";
import { RARE_LINE_BREAK } from "./token-cursor.js";
import type { YamlFile, YamlNode, YamlScalar } from "./tree.js";

// The scanner cannot check itself, so the `yaml` package reads the same text before a file is written.

export type ScalarData = Pick<YamlScalar, "style" | "value">;

const isSameData = (a: ScalarData, b: ScalarData): boolean =>
  a.value === b.value && a.style === b.style;

/** Returns the first node or comment of the tree that the `yaml` package reads differently, if any. */
export function confirmReading(
  file: YamlFile,
  isSameScalar: (scanned: YamlScalar, read: ScalarData) => boolean = isSameData,
): Span | undefined {
  // The package itself has built the tree of a file that Go's YAML parser refuses.
  if (file.goRefusal) return undefined;
  const common = withCommonLineBreaks(file);
  const difference = findMisreading(common, isSameScalar);
  const simpler = difference && withoutCommentsBelowKeys(common);
  return simpler ? findMisreading(simpler, isSameScalar) : difference;
}

/** Turns the line breaks that only YAML 1.1 knows into LF, except where they are part of a value. */
function withCommonLineBreaks(file: YamlFile): YamlFile {
  if (file.text.search(RARE_LINE_BREAK) < 0) return file;
  const scalars = allNodes(file).filter((node) => node.kind === "scalar");
  const isInScalar = touchesAny(withoutOverlaps(scalars));
  const text = file.text.replace(RARE_LINE_BREAK, (lineBreak, offset: number) =>
    isInScalar(spanAt(offset, 1)) ? lineBreak : "\n",
  );
  return { ...file, text };
}

/**
 * Replaces the comment lines between a key and its value with spaces, if the file has any. After an
 * unindented comment there, the `yaml` package takes the next key for a part of a plain value.
 */
function withoutCommentsBelowKeys(file: YamlFile): YamlFile | undefined {
  const { text } = file;
  const pairs = allNodes(file).flatMap((node) => (node.kind === "map" ? node.pairs : []));
  const gaps = pairs
    .filter(({ value }) => value.kind === "scalar" && value.style === "plain")
    .map(({ key, value }) => ({ start: key.end, end: value.start }));
  const isInGap = touchesAny(withoutOverlaps(gaps));
  const isRemoved = ({ start }: Span): boolean =>
    startsItsLine(text, start) && isInGap(spanAt(start, 1));
  const blanks = file.comments
    .filter(isRemoved)
    .map(({ start, end }) => ({ start, end, text: " ".repeat(end - start) }));
  if (blanks.length === 0) return undefined;
  const comments = file.comments.filter((comment) => !isRemoved(comment));
  return { ...file, text: applyEdits(text, blanks), comments };
}

function findMisreading(
  file: YamlFile,
  isSameScalar: (scanned: YamlScalar, read: ScalarData) => boolean,
): Span | undefined {
  const read = attempt(() => readEvents(file.text));
  // A size limit keeps its own message, but needs the code `internal`, which stops the write.
  if (read instanceof SourceError && read.code === "limit")
    throw new SourceError(`${read.message}, so nothing was changed`, read.at, "internal");
  if (read instanceof SourceError) return read.at;
  if (read.error) return spanAt(read.error.pos[0]);
  const { events } = read;
  const anchored = new Map<string, YamlNode>();

  function isConfirmed(scanned: YamlScalar, other: YamlScalar): boolean {
    if (scanned.tag !== other.tag) return false;
    if (isSameScalar(scanned, other)) return true;
    // The two readers differ on a block's last line, if it holds only spaces and no line break.
    const isSameText = trimBlanksEnd(scanned.value) === trimBlanksEnd(other.value);
    return isUnendedBlock(scanned) && scanned.style === other.style && isSameText;
  }

  function findDifference(node: YamlNode): Span | undefined {
    const event = events.next().value ?? END;
    const [shape, , , value, anchor] = event;
    if (anchor) anchored.set(anchor, node);
    if (node.kind === "scalar") {
      const isScalar = ["plain", "single", "double", "literal", "folded"].includes(shape);
      return isScalar && isConfirmed(node, scalarOf(file.text, event)) ? undefined : node;
    }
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
