import type { Diagnostic, Severity } from "../text/diagnostic.js";
import { printable } from "../text/printable.js";

/** Each function wraps a text in the escape codes of its style, or returns it as it is. */
export type Colors = Record<"bold" | "cyan" | "green" | "red" | "yellow", (text: string) => string>;

const COLOR_OF = {
  note: "cyan",
  info: "cyan",
  warning: "yellow",
  error: "red",
  bug: "red",
  fatal: "red",
} as const satisfies Record<Severity, keyof Colors>;

const EXCERPT_WIDTH = 120;
const MARGIN = "  ";
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]|\p{Emoji_Presentation}/gu;

export function renderHeadline(
  where: string,
  severity: Severity,
  message: string,
  colors: Colors,
): string {
  const label = colors[COLOR_OF[severity]](`${severity}:`);
  return `${colors.bold(`${printable(where)}:`)} ${label} ${printable(message)}`;
}

/** Renders `path:line:column: severity: message`, then the source line and a caret under the fault. */
export function renderDiagnostic(
  path: string,
  diagnostic: Diagnostic,
  sourceLine: string,
  colors: Colors,
): string {
  const { severity, message, line, column, endLine, endColumn } = diagnostic;
  const headline = renderHeadline(`${path}:${line}:${column}`, severity, message, colors);
  const at = column - 1;
  const from = sourceLine.length > EXCERPT_WIDTH ? Math.max(0, at - EXCERPT_WIDTH / 2) : 0;
  const to = from + EXCERPT_WIDTH;
  const end = Math.min(to, endLine === line ? endColumn - 1 : sourceLine.length);
  const show = (start: number, stop: number): string =>
    printable(sourceLine.slice(start, stop).replaceAll("\t", " "));

  const before = (from > 0 ? "…" : "") + show(from, at);
  const excerpt = before + show(at, to) + (to < sourceLine.length ? "…" : "");
  const caret = "^".padEnd(widthOf(show(at, end)), "~");
  const pointer = " ".repeat(widthOf(before)) + colors[COLOR_OF[severity]](caret);
  return `${headline}\n${MARGIN}${excerpt}\n${MARGIN}${pointer}`;
}

/** Returns a text's width in a terminal, where a combining mark takes no column and an emoji two. */
const widthOf = (text: string): number =>
  text.replace(/\p{M}/gu, "").replace(DOUBLE_WIDTH, "__").length;
