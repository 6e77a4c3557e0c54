import { printable } from "../text/printable.js";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\n": "&#10;",
};

/** XML cannot hold control characters at all, so they are written as text such as `\x07`. */
const escapeXml = (text: string): string =>
  printable(text.replace(/[&<>"\n]/g, (char) => ENTITIES[char] ?? char)).replace(
    /[\ufffe\uffff]/g,
    "\ufffd",
  );

/** Renders an element that holds only text. It returns "" if the text is undefined. */
export const textElement = (name: string, text: string | undefined): string =>
  text === undefined ? "" : `<${name}>${escapeXml(text)}</${name}>`;

export const attributes = (values: Record<string, string | number>): string =>
  Object.entries(values)
    .map(([name, value]) => `${name}="${escapeXml(String(value))}"`)
    .join(" ");

export const xmlDocument = (lines: readonly string[]): string =>
  `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join("\n")}\n`;
