import type { Report } from "../project/lint/report.js";
import { levelOf } from "./shared.js";
import { escapeXml } from "./xml.js";

export function renderCheckstyle({ paths: linted, entries }: Report): string {
  const paths = [...linted, ...entries.map(({ path }) => path)];
  const errors = new Map(paths.map((path): [string, string[]] => [path, []]));
  for (const entry of entries) {
    const { path, line, column, message, code } = entry;
    const severity = levelOf(entry, ["info", "warning", "error"]);
    errors
      .get(path)
      ?.push(
        `    <error line="${line}" column="${column}" severity="${severity}" message="${escapeXml(message)}" source="${escapeXml(code)}"/>`,
      );
  }
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<checkstyle version="4.3">',
    ...[...errors].flatMap(([path, lines]) => [
      `  <file name="${escapeXml(path)}">`,
      ...lines,
      "  </file>",
    ]),
    "</checkstyle>\n",
  ].join("\n");
}
