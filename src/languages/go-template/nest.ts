import { SourceError } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { MAX_DEPTH } from "../../text/limits.js";
import type { Word } from "../ohm/parse.js";
import { isDefinition, type Branch, type Node, type Pipeline, type Template } from "./tree.js";

export interface Statement {
  readonly keyword?: Word;
  /** In `{{ else if … }}` or `{{ else with … }}`, this field holds the second keyword. */
  readonly chained?: Word | undefined;
  readonly name?: Word;
  readonly pipeline?: Pipeline | undefined;
}

/** A part is literal text or a `{{ }}` action. A comment is an action without a statement. */
export type Part = { text: string } | { open: Word; statement?: Statement; close: Word };

export const tooDeep = (at: Span): SourceError =>
  new SourceError(`it is nested deeper than the limit of ${MAX_DEPTH}`, at, "limit");

/** Nests a flat list of text and actions into blocks, by pairing each `end` with its opener. */
export function nest(parts: readonly Part[]): Template {
  const root: Node[] = [];
  const open: [Branch, ...Branch[]][] = [];
  const defined = new Set<string>();
  const add = (node: Node): unknown => (open.at(-1)?.at(-1)?.body ?? root).push(node);

  const addStatement = ({ keyword, chained, name, pipeline }: Statement): void => {
    const [, extra] = pipeline?.variables ?? [];
    if (extra && keyword?.text !== "range")
      throw new SourceError("only range sets two variables", extra);
    if (!keyword) {
      if (pipeline) add({ kind: "output", pipeline });
      return;
    }
    const refuse = (why: string): SourceError =>
      new SourceError(`this ${keyword.text} ${why}`, keyword);
    const block = open.at(-1);

    if (keyword.text === "end") {
      if (!open.pop()) throw refuse("closes nothing; remove it");
    } else if (keyword.text === "else") {
      if (!block || isDefinition(block[0].keyword) || !block.at(-1)?.pipeline)
        throw refuse("has no if, with or range of its own; remove it");
      if (chained && (chained.text === "range" || chained.text !== block[0].keyword.text))
        throw refuse(`cannot go on with ${chained.text}; write {{ else }}{{ ${chained.text} … }}`);
      block.push({ keyword: chained ?? keyword, pipeline, body: [] });
    } else if (/^(?:template|break|continue)$/.test(keyword.text)) {
      if (!name && !isInLoop(open)) throw refuse("is outside a range; remove it");
      add({ kind: "jump", keyword, name, pipeline });
    } else {
      if (keyword.text === "define" && block) throw refuse("is inside a block; move it out");
      if (keyword.text === "define" && pipeline) throw refuse("takes a name only");
      if (keyword.text === "block" && !pipeline) throw refuse("needs a value after its name");
      if (name && defined.has(name.text)) throw refuse("repeats a name; change it");
      if (name) defined.add(name.text);
      const branches: [Branch] = [{ keyword, name, pipeline, body: [] }];
      add({ kind: "block", branches });
      if (open.push(branches) > MAX_DEPTH) throw tooDeep(keyword);
    }
  };

  for (const [i, part] of parts.entries()) {
    if ("text" in part) add({ kind: "text", text: trimmed(part.text, parts[i - 1], parts[i + 1]) });
    else if (part.statement) addStatement(part.statement);
  }
  const unclosed = open.pop()?.[0].keyword;
  if (unclosed)
    throw new SourceError(`this ${unclosed.text} is not closed; add {{ end }}`, unclosed);
  return root;
}

function isInLoop(open: readonly (readonly Branch[])[]): boolean {
  const keywords = open.flatMap((block) => block.at(-1)?.keyword ?? []);
  return keywords.findLast((word) => word.text === "range" || isDefinition(word))?.text === "range";
}

/** Removes the white space that a neighbouring action trims with `{{-` or `-}}`. */
function trimmed(text: string, before: Part | undefined, after: Part | undefined): string {
  const rest =
    before && "close" in before && before.close.text.endsWith("-}}") ? text.trimStart() : text;
  return after && "open" in after && after.open.text.startsWith("{{-") ? rest.trimEnd() : rest;
}
