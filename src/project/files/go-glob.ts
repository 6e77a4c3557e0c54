import { isAbsolute, join, parse } from "node:path";
import { ifReadable } from "../errors.js";
import type { Files } from "./files.js";

// Prometheus matches `rule_files` as Go does: `*`, `?` and `[a-z]` within one name, hidden files
// too. Braces are plain characters and `**` is `*`, so the usual packages would find other files.

const PART = /\[(\^?)((?:\\.|[^\]\\])+)\]|\\?[^]/gu;

const literal = (char: string): string => `\\u{${(char.codePointAt(0) ?? 0).toString(16)}}`;
const unescaped = (text: string): string => (text.length > 1 ? text.replace(/^\\/, "") : text);

/** Compiles one path segment of a Go glob, or throws a `SyntaxError` if it is malformed. */
function toRegExp(pattern: string): RegExp {
  const source = pattern
    .replace(/\*+/g, "*")
    .replace(PART, (part, negation: string, members?: string) => {
      if (members !== undefined)
        return `[${negation}${members.replace(/\\?[^]/gu, (char) => (char === "-" ? char : literal(unescaped(char))))}]`;
      if (part === "[" || part === "\\") throw new SyntaxError(pattern);
      return part === "*" ? ".*" : part === "?" ? "." : literal(unescaped(part));
    });
  return new RegExp(`^${source}$`, "su");
}

/** Returns the paths that match in the order of their names, or undefined for a malformed pattern. */
export function matchAsGo(files: Files, pattern: string, directory: string): string[] | undefined {
  const root = isAbsolute(pattern) ? parse(pattern).root : "";
  // As in Go, a folder that cannot be read holds no match.
  const namesIn = (folder: string): string[] =>
    (ifReadable(() => files.entriesIn(folder)) ?? []).map(({ name }) => name);
  let paths = pattern === "" ? [] : [root || directory];
  try {
    for (const part of pattern.slice(root.length).split("/")) {
      const regexp = /[*?[\\]/.test(part) ? toRegExp(part) : undefined;
      paths = paths.flatMap((path) => {
        const names = regexp ? namesIn(path).filter((name) => regexp.test(name)) : [part];
        return names.map((name) => join(path, name));
      });
    }
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
  return paths.filter((path) => ifReadable(() => files.system.entryKind(path)));
}
