import { printable } from "../terminal.js";
import { levelOf, type Report } from "./report.js";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\n": "&#10;",
};

/** XML cannot hold control characters at all, so they are spelt out. */
const escape = (text: string): string =>
  printable(text.replace(/[&<>"\n]/g, (char) => ENTITIES[char] ?? char)).replace(
    /[\ufffe\uffff]/g,
    "\ufffd",
  );

export function renderCheckstyle({ files, entries }: Report): string {
  const paths = [...files, ...entries.map(({ path }) => path)];
  const errors = new Map(paths.map((path): [string, string[]] => [path, []]));
  for (const entry of entries) {
    const { path, line, column, message, code } = entry;
    const severity = levelOf(entry, ["info", "warning", "error"]);
    errors
      .get(path)
      ?.push(
        `    <error line="${line}" column="${column}" severity="${severity}" message="${escape(message)}" source="${escape(code)}"/>`,
      );
  }
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<checkstyle version="4.3">',
    ...[...errors].flatMap(([path, lines]) => [
      `  <file name="${escape(path)}">`,
      ...lines,
      "  </file>",
    ]),
    "</checkstyle>\n",
  ].join("\n");
}
