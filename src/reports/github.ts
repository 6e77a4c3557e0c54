import { hostEntries } from "../project/lint/host-entries.js";
import type { Entry, Report } from "../project/lint/report.js";
import { printable } from "../text/printable.js";
import { levelOf } from "./shared.js";

/** Line breaks are escaped, or text from a rule file could start a workflow command of its own. */
const escapeData = (text: string): string =>
  printable(text.replace(/[%\r\n]/g, encodeURIComponent));

const escapeProperty = (text: string): string =>
  escapeData(text).replace(/[:,]/g, encodeURIComponent);

function annotationOf(entry: Entry): string {
  const { path, line, endLine, column, endColumn, code, message } = entry;
  // GitHub takes columns only for a single line.
  const columns = line === endLine ? { col: column, endColumn } : {};
  const properties = Object.entries({ file: path, line, endLine, ...columns, title: code })
    .map(([key, value]) => `${key}=${escapeProperty(String(value))}`)
    .join(",");
  const level = levelOf(entry, ["notice", "warning", "error"]);
  return `::${level} ${properties}::${escapeData(message)}\n`;
}

export const renderGithub = (report: Report): string =>
  hostEntries(report).map(annotationOf).join("");
