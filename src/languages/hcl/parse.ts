import * as grammar from "../../generated/hcl.js";
import { SourceError, spanAt } from "../../text/diagnostic.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { listOf, quote } from "../../text/words.js";
import type { Failure } from "../ohm/matcher.js";
import { wordMakerFor, type Word } from "../ohm/parse.js";
import { heredocValue, maskHeredocs, stringValue } from "./strings.js";
import type { Bare, Item, Label, Member, Template, Value } from "./tree.js";

const name = (word: Word): Bare => ({ kind: "name", ...word });
const string = (word: Word): Template => ({ kind: "template", ...word, text: stringValue(word) });

const builders = {
  Item_attribute(name: Word, _equals: Word, value: Value): Item {
    return { kind: "attribute", name, value };
  },
  Item_block(name: Word, labels: Label[], _open: Word, body: Item[]): Item {
    return { kind: "block", name, labels, body };
  },
  Paren: (_open: Word, value: Value) => value,
  List(open: Word, items: Value[], _comma: Word | undefined, close: Word): Value {
    return { kind: "list", items, start: open.start, end: close.end };
  },
  Object: (open: Word, members: Member[]): Value => ({ kind: "object", open, members }),
  Member: (key: Label, _equals: Word, value: Value): Member => ({ key, value }),
  label: (word: Word): Label => (word.text.startsWith('"') ? string(word) : name(word)),
  variable: name,
  string,
  number: (word: Word): Bare => ({ kind: "number", ...word }),
  heredoc: (word: Word): Template => ({ kind: "template", ...word, text: heredocValue(word) }),
};

/** Parses an HCL file into its blocks and attributes. Throws a `SourceError` for bad syntax. */
export function parseHcl(source: string): Item[] {
  return grammar.parse("Body", maskHeredocs(source), {
    builders,
    makeToken: wordMakerFor(source),
    syntaxError: (failure) => syntaxError(source, failure),
    tooDeep: (at) =>
      new SourceError(`the file is nested deeper than the limit of ${MAX_DEPTH}`, at),
  });
}

function syntaxError(source: string, { offset, expected }: Failure): SourceError {
  const word = /^(?:\w+|[^])/u.exec(source.slice(offset))?.[0];
  const found = word === undefined ? "the end of the file" : quote(word);
  const wanted = expected.includes("a value")
    ? "a value"
    : listOf(expected.filter((item) => item !== "end of input"));
  const hint = word === '"' ? "; check this string's closing quote" : "";
  const message = `invalid HCL: expected ${wanted}, but found ${found}${hint}`;
  return new SourceError(message, spanAt(offset, 1));
}
