import type { Edition } from "../../editions.js";
import { parseYaml } from "../../languages/yaml/parse.js";
import { isNull, resolve, textOf, type YamlNode } from "../../languages/yaml/tree.js";
import { spanAt } from "../../text/diagnostic.js";
import { applyEdits, type Edit } from "../../text/edits.js";
import { BOM, columnAt, lineBreakAt, lineEnd } from "../../text/lines.js";

/** Sets `edition` in the text of a valid `.rulefmt.yml`, and keeps every other byte. */
export function setEdition(text: string, edition: Edition): string {
  const { documents } = parseYaml(text);
  const root = documents.find((document) => !isNull(resolve(document))) ?? documents[0];
  return applyEdits(text, [editFor(text, root, edition)]);
}

function editFor(text: string, root: YamlNode | undefined, edition: Edition): Edit {
  const setting = `edition: ${edition}`;
  const lineBreak = lineBreakAt(text, 0);
  if (root?.kind !== "map") {
    // The file holds only comments, or an empty document.
    const { start, end } = root ?? spanAt(text.length);
    const isAtLineStart = text === BOM || columnAt(text, start) === 0;
    const endsLine = end < text.length ? "" : lineBreak;
    return { start, end, text: (isAtLineStart ? "" : lineBreak) + setting + endsLine };
  }
  const present = root.pairs.find(({ key }) => textOf(key) === "edition")?.value;
  if (present) {
    const isSet = textOf(present) === String(edition);
    return isSet ? { ...spanAt(0), text: "" } : { ...present, text: String(edition) };
  }
  if (root.flow)
    return { ...spanAt(root.start + 1), text: setting + (root.pairs.length > 0 ? ", " : "") };
  // The new line goes at the end, where it cannot separate a comment from the setting it describes.
  const indent = " ".repeat(columnAt(text, root.start));
  const line = indent + setting;
  if (columnAt(text, root.end) === 0) return { ...spanAt(root.end), text: line + lineBreak };
  const valueEnd = lineEnd(text, root.end);
  const commentsBelow = /^(?:(?:\r\n?|\n) +#.*)*/.exec(text.slice(valueEnd))?.[0] ?? "";
  const end = valueEnd + commentsBelow.length;
  return { ...spanAt(end), text: lineBreak + line + (end < text.length ? "" : lineBreak) };
}
