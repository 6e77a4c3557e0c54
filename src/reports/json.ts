import type { Report } from "../project/lint/report.js";
import { toJson } from "./shared.js";

export function renderJson({ entries, notRun, coverage, uncheckedRules, unread }: Report): string {
  const diagnostics = entries.map((entry) => {
    const { path, severity, code, message, line, column, endLine, endColumn } = entry;
    return { path, severity, code, message, line, column, endLine, endColumn };
  });
  const unreadQueries = unread.files.map(({ path, reason, countQueries }) => {
    return { path, count: countQueries(), reason };
  });
  return toJson({
    diagnostics,
    notRun,
    coverage: {
      checked: coverage.checked,
      notChecked: [...uncheckedRules, ...unreadQueries],
      ...(!unread.isComplete && { isPartial: true }),
    },
  });
}
