import type { Report } from "../project/lint/report.js";
import { levelOf } from "./shared.js";
import { attributes, xmlDocument } from "./xml.js";

export function renderCheckstyle({ paths: linted, entries }: Report): string {
  const paths = [...linted, ...entries.map(({ path }) => path)];
  const errors = new Map(paths.map((path): [string, string[]] => [path, []]));
  for (const entry of entries) {
    const { path, line, column, message, code } = entry;
    const severity = levelOf(entry, ["info", "warning", "error"]);
    const error = attributes({ line, column, severity, message, source: code });
    errors.get(path)?.push(`    <error ${error}/>`);
  }
  const files = [...errors].flatMap(([name, lines]) => [
    `  <file ${attributes({ name })}>`,
    ...lines,
    "  </file>",
  ]);
  return xmlDocument(['<checkstyle version="4.3">', ...files, "</checkstyle>"]);
}
