import type { Doc, ParserOptions, Printer } from "prettier";
import { insertPragma } from "./pragma.js";
import { usePrinter } from "./previous-plugin.js";

/** This syntax tree has a single node, which holds the finished output for Prettier to print as is. */
export interface TextNode {
  readonly type: "text";
  readonly output: string;
  /** This is the offset in `output` at which the editor's cursor belongs. */
  readonly cursor?: number;
}

export const textLocations = { locStart: (): number => 0, locEnd: (): number => 0 };

export const textPrinter = {
  print: ({ node }, options) => printText(node, options),
  getVisitorKeys: (): string[] => [],
  insertPragma,
} satisfies Printer<TextNode>;

/** Makes Prettier print a finished text instead of the YAML tree that it expects from the parser. */
export function switchToText(options: ParserOptions, node: TextNode): TextNode {
  usePrinter(Object.assign(options, textLocations), textPrinter);
  return node;
}

const CURSOR: Doc = { type: "cursor", placeholder: Symbol("cursor") };

export function cursorOffsetOf({ cursorOffset, parentParser }: ParserOptions): number | undefined {
  // The cursor is ignored in a code fence, where Prettier 3.0 passes its offset in the Markdown file.
  return typeof cursorOffset === "number" && cursorOffset >= 0 && !parentParser
    ? cursorOffset
    : undefined;
}

export function forgetCursorNodes(options: ParserOptions): void {
  const none = undefined;
  Object.assign(options, { cursorNode: none, nodeBeforeCursor: none, nodeAfterCursor: none });
}

/**
 * Returns the output as a Prettier document, with the cursor at our own position. Prettier would
 * locate the cursor by diffing a node's old and new text, which is slow and imprecise. So it is given
 * a fake cursor node that is empty in the old text, and is one character of the new text.
 */
export function printText({ output, cursor }: TextNode, options: ParserOptions): Doc {
  if (cursor === undefined) return output;
  const cursorOffset = cursorOffsetOf(options) ?? 0;
  // At the end of the output no character follows the cursor, so the character before it is used.
  const back = cursor >= output.length ? 1 : 0;
  const at = cursor - back;
  forgetCursorNodes(options);
  Object.assign(options, {
    cursorNode: {},
    locStart: () => Math.max(0, cursorOffset - back),
    locEnd: () => cursorOffset,
  });
  return [output.slice(0, at), CURSOR, output.charAt(at), CURSOR, output.slice(at + 1)];
}
