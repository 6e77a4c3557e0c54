import { hostEntries } from "../project/lint/host-entries.js";
import type { Report } from "../project/lint/report.js";
import { unicodeEscape } from "../text/words.js";
import { describeCheck } from "./describe-check.js";
import { levelOf } from "./shared.js";

/** TeamCity refuses a message or a description that is longer than this. */
const MAX_LENGTH = 4000;

const ESCAPES: Readonly<Record<string, string>> = { "\n": "|n", "\r": "|r" };

/** Escapes all but printable ASCII, since a build agent may read the output in any encoding. */
const escape = (text: string): string =>
  text
    .replace(/['|[\]]/g, "|$&")
    .replace(/[^ -~]/g, (char) => ESCAPES[char] ?? unicodeEscape(char).replace("\\u", "|0x"));

function serviceMessage(name: string, attributes: Record<string, string | number>): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => `${key}='${escape(String(value).slice(0, MAX_LENGTH))}'`,
  );
  return `##teamcity[${name} ${pairs.join(" ")}]\n`;
}

/** Renders service messages for TeamCity's Code Inspection tab, with each check declared first. */
export function renderTeamcity(report: Report): string {
  const { entries } = report;
  const types = [...new Set(entries.map(({ code }) => code))].map((id) =>
    serviceMessage("inspectionType", {
      id,
      name: id,
      category: "rulefmt",
      // TeamCity reads this as HTML.
      description: describeCheck(id).description.replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
    }),
  );
  const inspections = hostEntries(report).map((entry) =>
    serviceMessage("inspection", {
      typeId: entry.code,
      message: entry.message,
      file: entry.path,
      line: entry.line,
      SEVERITY: levelOf(entry, ["INFO", "WARNING", "ERROR"]),
    }),
  );
  return [...types, ...inspections].join("");
}
