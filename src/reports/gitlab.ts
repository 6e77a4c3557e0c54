import { hostEntries } from "../project/lint/host-entries.js";
import type { Report } from "../project/lint/report.js";
import { levelOf, toJson } from "./shared.js";

/** Renders the findings in the format of GitLab's Code Quality report. */
export const renderGitlab = (report: Report): string =>
  toJson(
    hostEntries(report).map((entry) => ({
      description: entry.message,
      check_name: entry.code,
      fingerprint: entry.fingerprint,
      severity: entry.severity === "fatal" ? "blocker" : levelOf(entry, ["info", "minor", "major"]),
      location: { path: entry.path, lines: { begin: entry.line } },
    })),
  );
