import { codeOf, commentsIn } from "../../languages/promql/lexemes.js";
import { unsafeResult } from "../../text/diagnostic.js";
import { applyEdits } from "../../text/edits.js";
import { blankOutBom, BOM, lineBreakAt } from "../../text/lines.js";
import type { Container, QuerySite, Splice } from "../container.js";

/** Reads a `.promql` file, which holds one query, or no query if it has only comments. */
export function readQueryFile(text: string): Container {
  const source = blankOutBom(text);
  const start = text.startsWith(BOM) ? 1 : 0;

  function write(formatted: string): Splice | undefined {
    // A line break inside a raw string is part of the string's value, so it never becomes CRLF.
    const code = codeOf(`${formatted}\n`);
    const lineBreak = lineBreakAt(text, 0);
    const value = `${formatted}\n`.replace(/\n/g, (lf, at: number) =>
      code[at] === lf ? lineBreak : lf,
    );
    if (value === text.slice(start)) return undefined;
    return { value, edits: [{ start, end: text.length, text: value }] };
  }

  const queries: QuerySite[] = codeOf(source).trim() ? [{ source, text: undefined, write }] : [];
  return {
    name: "promql",
    text,
    queries,
    embedded: [],
    comments: commentsIn(text),
    otherBlocks: () => [],
    siteAt: () => queries[0],
    ignoreTest: () => () => false,
    verify(splices): void {
      for (const { edits, value } of splices.values())
        if (applyEdits(text, edits).slice(start) !== value)
          throw unsafeResult("change the expression", 0);
    },
  };
}
