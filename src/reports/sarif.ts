import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { version } from "../generated/version.js";
import { hostEntries, type HostEntry } from "../project/lint/host-entries.js";
import type { Report } from "../project/lint/report.js";
import { describeCheck } from "./describe-check.js";
import { levelOf, toJson } from "./shared.js";

/** GitHub refuses a SARIF rule whose description is longer than this. */
const MAX_DESCRIPTION = 1024;

const uriOf = (path: string): string =>
  isAbsolute(path) ? pathToFileURL(path).href : path.split("/").map(encodeURIComponent).join("/");

/** A reader of SARIF takes `{2}` for a placeholder, and `{{` for one brace. */
const MISREAD_BRACES = /\{\d+\}|\{\{|\}\}/;

/** Escapes only brackets and braces that SARIF would misread, since many viewers do not unescape. */
function messageOf(plain: string): { text: string } {
  // Square brackets before a parenthesis make a link.
  const text = plain.replace(/\[([^[\]]*)\](?=\()/g, "\\[$1\\]");
  return { text: MISREAD_BRACES.test(text) ? text.replace(/[{}]/g, "$&$&") : text };
}

function resultOf(entry: HostEntry): object {
  const { path, code, severity, message, line, column, endLine, endColumn } = entry;
  const region = { startLine: line, startColumn: column, endLine, endColumn };
  return {
    ruleId: code,
    level: levelOf(entry, ["note", "warning", "error"]),
    message: messageOf(message),
    locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(path) }, region } }],
    // This is the only fingerprint that GitHub reads.
    partialFingerprints: { primaryLocationLineHash: entry.fingerprint },
    properties: { severity },
  };
}

/** Describes one check as a SARIF rule. GitHub requires both descriptions and the help text. */
function ruleOf(id: string): object {
  const { description, reason, help } = describeCheck(id);
  return {
    id,
    shortDescription: { text: description },
    fullDescription: { text: `${description} ${reason}`.slice(0, MAX_DESCRIPTION) },
    help: { text: help, markdown: help },
  };
}

export function renderSarif(report: Report): string {
  const { entries, notRun } = report;
  const rules = [...new Set(entries.map(({ code }) => code))].map(ruleOf);
  const notes = notRun.map((text) => ({ level: "note", message: messageOf(text) }));
  return toJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "rulefmt", version, rules } },
        invocations: [{ executionSuccessful: true, toolConfigurationNotifications: notes }],
        columnKind: "utf16CodeUnits",
        results: hostEntries(report).map(resultOf),
      },
    ],
  });
}
