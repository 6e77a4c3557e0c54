import { hostEntries } from "../project/lint/host-entries.js";
import { levelOf, toJson, type Report } from "./shared.js";

/** GitLab's Code Quality report. */
export const renderGitlab = ({ entries }: Report): string =>
  toJson(
    hostEntries(entries).map((entry) => ({
      description: entry.message,
      check_name: entry.code,
      fingerprint: entry.fingerprint,
      severity: entry.severity === "fatal" ? "blocker" : levelOf(entry, ["info", "minor", "major"]),
      location: { path: entry.path, lines: { begin: entry.line } },
    })),
  );
