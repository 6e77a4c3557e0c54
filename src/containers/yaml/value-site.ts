import { blockIndent } from "../../languages/yaml/scalar-offsets.js";
import { isBlockScalar, type YamlScalar } from "../../languages/yaml/tree.js";
import { blockColumn, escapeDoubleQuoted } from "../../languages/yaml/write-scalar.js";
import type { EmbeddedFile } from "../../rules/model.js";
import { applyEdits, type Edit } from "../../text/edits.js";
import { lineBreakAt } from "../../text/lines.js";
import { sourceSpan } from "../../text/located-text.js";
import { spliceExpression, type Splice } from "./splice.js";

/** Undefined where the scalar cannot take the new text. */
export function spliceEmbedded(
  { host, place, file }: EmbeddedFile,
  edits: readonly Edit[],
): Splice | undefined {
  const text = host.source;
  const value = applyEdits(host.value, edits);
  const { pair, parent } = place;
  const isInBlockMap = pair && parent?.node.kind === "map" && !parent.node.flow;
  // A converted file is new from top to bottom, and these two styles would join its lines.
  if (
    file.kind === "legacy" &&
    isInBlockMap &&
    (host.style === "folded" || host.style === "single")
  ) {
    const layout = { keyColumn: blockColumn(text, pair.key), step: 2, block: "always" } as const;
    return spliceExpression(text, { ...pair, value: host }, value.replace(/\n$/, ""), layout);
  }
  return host.style === "single"
    ? undefined
    : { edits: editsThroughHost(text, host, edits), value };
}

/** Turns edits to a scalar's value into edits to the text that holds the scalar. */
function editsThroughHost(text: string, host: YamlScalar, edits: readonly Edit[]): Edit[] {
  const indent = isBlockScalar(host) ? " ".repeat(blockIndent(text, host)) : undefined;
  return edits.map((inner) => {
    const edit = sourceSpan(host, inner);
    if (indent === undefined) {
      // At the start of a wrapped line, a space counts only when it is escaped.
      const escape =
        inner.text.startsWith(" ") && /\s/.test(text.charAt(edit.start - 1)) ? "\\" : "";
      return { ...edit, text: escape + escapeDoubleQuoted(inner.text) };
    }
    const lineBreak = lineBreakAt(text, edit.start);
    const [first = "", ...rest] = inner.text.split("\n");
    return { ...edit, text: [first, ...rest.map((line) => line && indent + line)].join(lineBreak) };
  });
}
