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

/** SARIF 2.1.0, section 3.11.5, has every literal brace doubled, since `{0}` is a placeholder. */
const doubleBraces = (text: string): string => text.replace(/[{}]/g, "$&$&");

/** Square brackets before a parenthesis would make a link, so they are escaped too. */
const messageOf = (plain: string): { text: string } => ({
  text: doubleBraces(plain.replace(/\[([^[\]]*)\](?=\()/g, "\\[$1\\]")),
});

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
    shortDescription: { text: doubleBraces(description) },
    fullDescription: { text: doubleBraces(`${description} ${reason}`).slice(0, MAX_DESCRIPTION) },
    help: { text: doubleBraces(help), markdown: doubleBraces(help) },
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
        invocations: [
          { executionSuccessful: !report.hasErrors, toolConfigurationNotifications: notes },
        ],
        columnKind: "utf16CodeUnits",
        results: hostEntries(report).map(resultOf),
      },
    ],
  });
}
