import type { Comment } from "../languages/promql/tree.js";
import { escapeDoubleQuoted, needsEscapes } from "../languages/yaml/write-scalar.js";
import { LINE_BREAK, trimBlanksEnd } from "../text/lines.js";

/** Turns a `#`, `//` or block comment into `#` lines, and escapes control characters, which YAML forbids. */
export function commentLines({ text }: Comment): string[] {
  const lines = text.startsWith("/*")
    ? blockLines(text.slice(2, -2))
    : [text.replace(/^\/\//, "#")];
  return lines.map((line) =>
    line.replace(/[^]/gu, (char) => (needsEscapes(char) ? escapeDoubleQuoted(char) : char)),
  );
}

function blockLines(body: string): string[] {
  const lines = body.trim().split(LINE_BREAK);
  return lines.map((line) => trimBlanksEnd(`# ${line.replace(/^\s*(?:\*(?: |$))?/, "")}`));
}
