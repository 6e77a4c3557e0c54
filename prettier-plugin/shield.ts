import { headerOf } from "../src/containers/yaml/splice.js";
import { blockColumn } from "../src/languages/yaml/write-scalar.js";
import { parseYaml } from "../src/languages/yaml/parse.js";
import { blockIndent } from "../src/languages/yaml/scalar-offsets.js";
import {
  isBlockScalar,
  visitYaml,
  type Place,
  type YamlFile,
  type YamlScalar,
} from "../src/languages/yaml/tree.js";
import { attempt, SourceError, spanAt } from "../src/text/diagnostic.js";
import { applyEdits, type Edit } from "../src/text/edits.js";
import { columnAt, lineEnd, nextLineStart } from "../src/text/lines.js";

// Prettier miscounts the indentation digit in a block header such as `|2`, and trims the spaces that
// end a block's lines. Before Prettier sees a block, the digit is therefore replaced by a first line
// with a marker at the margin, and a marker is put after trailing spaces. Both are undone afterwards.

/** The two markers are noncharacters, which Unicode reserves for a program's internal use. */
const MARGIN = "\uFDD0";
const LINE_END = "\uFDD1";

function editBlocks(yaml: YamlFile, editsFor: (block: YamlScalar, place: Place) => Edit[]): string {
  const edits: Edit[][] = [];
  visitYaml(yaml, (place) => {
    const { node } = place;
    if (node.kind === "scalar" && isBlockScalar(node)) edits.push(editsFor(node, place));
    return true;
  });
  return applyEdits(yaml.text, edits.flat());
}

export function shieldBlocks(yaml: YamlFile): string {
  const { text } = yaml;
  if (!/[|>][-+]?\d|[ \t]$/m.test(text)) return text;
  return editBlocks(yaml, (block) => {
    const bodyStart = nextLineStart(text, block.start);
    const body = text.slice(bodyStart, block.end);
    const edits = [...body.matchAll(/\S[ \t]+$/gm)].map(({ 0: end, index }) => {
      return { ...spanAt(bodyStart + index + end.length), text: LINE_END };
    });
    const digit = headerOf(block).search(/\d/);
    if (digit >= 0) edits.push({ ...spanAt(block.start + digit, 1), text: "" });
    if (digit >= 0 && /^\n*[ \t]/.test(block.value))
      edits.push({
        ...spanAt(bodyStart),
        text: `${" ".repeat(blockIndent(text, block))}${MARGIN}\n`,
      });
    return edits;
  });
}

export function unshieldBlocks(printed: string): string {
  const text = printed.replaceAll(LINE_END, "");
  const yaml = text.includes(MARGIN) ? attempt(() => parseYaml(text)) : undefined;
  if (!yaml || yaml instanceof SourceError) return text;
  return editBlocks(yaml, (block, { pair, parent }) => {
    if (!block.value.startsWith(MARGIN)) return [];
    const column = pair ? blockColumn(text, pair.key) : columnAt(text, parent?.node.start ?? 0);
    const headerEnd = lineEnd(text, block.start);
    return [
      { ...spanAt(block.start + 1), text: String(blockIndent(text, block) - column) },
      { start: headerEnd, end: lineEnd(text, headerEnd + 1), text: "" },
    ];
  });
}
