import type { ParserOptions } from "prettier";
import { formatRuleFile } from "../src/format/format-file.js";
import { followCursor } from "./cursor.js";
import { optionsFor } from "./file-options.js";
import { withDialects } from "./load-dialect.js";
import { cursorOffsetOf, type TextNode } from "./text-printer.js";

export async function parseQuery(text: string, prettier: ParserOptions): Promise<TextNode> {
  const options = await optionsFor(prettier);
  const result =
    options &&
    (await withDialects(() => formatRuleFile(text, { ...options, filepath: ".promql" })));
  const error = result?.diagnostics.find(({ severity }) => severity === "error");
  if (error) {
    const { message, line, column, endLine, endColumn } = error;
    const loc = { start: { line, column }, end: { line: endLine, column: endColumn } };
    throw Object.assign(new SyntaxError(`${message} (${line}:${column})`), { loc });
  }
  const output = result?.text ?? text;
  const offset = cursorOffsetOf(prettier);
  return { type: "text", output, cursor: offset && followCursor(text, output, offset) };
}
