import type { Edit } from "../text/edits.js";
import { lineBreakAt } from "../text/lines.js";
import { blockIndent, toSource } from "./yaml/scalar-offsets.js";
import { isBlockScalar, type YamlScalar } from "./yaml/tree.js";
import { escapeDoubleQuoted } from "./yaml/write-scalar.js";

/** Turns edits to a scalar's value into edits to the text that holds the scalar. */
export function editsThroughHost(text: string, host: YamlScalar, edits: readonly Edit[]): Edit[] {
  const indent = isBlockScalar(host) ? " ".repeat(blockIndent(text, host)) : undefined;
  return edits.map((inner) => {
    const edit = toSource(text, host, inner);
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
