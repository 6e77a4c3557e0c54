import { printable } from "../text/printable.js";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\n": "&#10;",
};

/** XML cannot hold control characters at all, so they are written as text such as `\x07`. */
export const escapeXml = (text: string): string =>
  printable(text.replace(/[&<>"\n]/g, (char) => ENTITIES[char] ?? char)).replace(
    /[\ufffe\uffff]/g,
    "\ufffd",
  );
