import type { Report } from "../project/lint/report.js";
import { toJson } from "./shared.js";

export function renderJson({ entries, notRun }: Report): string {
  const diagnostics = entries.map((entry) => {
    const { path, severity, code, message, line, column, endLine, endColumn } = entry;
    return { path, severity, code, message, line, column, endLine, endColumn };
  });
  return toJson({ diagnostics, notRun });
}
