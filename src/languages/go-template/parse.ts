import * as grammar from "../../generated/template.js";
import { attempt, SourceError } from "../../text/diagnostic.js";
import { RecentResults } from "../../text/recent-results.js";
import { wordMakerFor, type Word } from "../ohm/parse.js";
import { nest, tooDeep, type Part, type Statement } from "./nest.js";
import { isTooLarge } from "./number-range.js";
import { syntaxError, unexpected } from "./syntax-error.js";
import type { Command, Operand, Pipeline, Template } from "./tree.js";

function operand(kind: Operand["kind"], word: Word): Operand {
  return { kind, word, fields: [], start: word.start, end: word.end };
}

/** Builds an operand from a name, and throws at a character that Go refuses in a name. */
function named(kind: Operand["kind"], word: Word): Operand {
  const foreign = /[^\p{L}\p{Nd}_$.]/u.exec(word.text);
  if (foreign) throw unexpected(foreign[0], word.start + foreign.index);
  return operand(kind, word);
}

const isConstant = ({ kind, fields }: Operand): boolean =>
  kind === "literal" || (kind === "dot" && fields.length === 0);

type Declaration = Omit<Pipeline, "commands">;

const builders = {
  text: (word: Word): Part => ({ text: word.text }),
  comment: (word: Word): Part => ({ open: word, close: word }),
  Action(open: Word, _gap: Word, statement: Statement, _lastGap: Word, close: Word): Part {
    return { open, statement, close };
  },

  Statement_open(keyword: Word, _gap: Word, pipeline: Pipeline): Statement {
    return { keyword, pipeline };
  },
  Statement_elseOpen(keyword: Word, _gap: Word, opened: Statement): Statement {
    return { keyword, chained: opened.keyword, pipeline: opened.pipeline };
  },
  Statement_named(
    keyword: Word,
    _gap: Word,
    name: Word,
    _nextGap: Word,
    pipeline?: Pipeline,
  ): Statement {
    return { keyword, name, pipeline };
  },
  Statement_bare: (keyword: Word): Statement => ({ keyword }),
  Statement_output: (pipeline: Pipeline): Statement => ({ pipeline }),

  Pipeline(declaration: Declaration | undefined, first: Command, stages: Command[]): Pipeline {
    const constant = stages.map(([head]) => head).find(isConstant);
    if (constant) throw new SourceError('only a function can follow "|"', constant);
    const { variables = [], isAssignment = false } = declaration ?? {};
    return { variables, isAssignment, commands: [first, ...stages] };
  },
  Declaration: (first: Operand, second: Operand | undefined, sign: Word): Declaration => ({
    variables: second ? [first.word, second.word] : [first.word],
    isAssignment: !sign.text.includes(":"),
  }),
  SecondVariable: (_comma: Word, variable: Operand) => variable,
  Stage: (_pipe: Word, command: Command) => command,
  Command: (head: Operand, args: Operand[]): Command => [head, ...args],
  Argument: (_blanks: Word, argument: Operand) => argument,

  Operand_literal(word: Word): Operand {
    if (isTooLarge(word.text)) throw new SourceError("this number is too large", word);
    return operand("literal", word);
  },
  Operand_dot: (word: Word) => operand("dot", word),
  Operand_chain(head: Operand, more: Operand[]): Operand {
    const fields = [...head.fields, ...more.map(({ word }) => word)];
    return { ...head, fields, end: more.at(-1)?.end ?? head.end };
  },
  Paren(open: Word, _gap: Word, pipeline: Pipeline, _lastGap: Word, close: Word): Operand {
    return { kind: "paren", word: open, pipeline, fields: [], start: open.start, end: close.end };
  },
  variable: (word: Word) => named("variable", word),
  functionName: (word: Word) => named("function", word),
  field: (word: Word): Operand => ({ ...named("dot", word), fields: [word] }),
};

function parse(source: string): Template {
  if (!source.includes("{{")) return [{ kind: "text", text: source }];
  const parts = grammar.parse("Template", source, {
    builders,
    makeToken: wordMakerFor(source),
    syntaxError: ({ offset }) => syntaxError(source, offset),
    tooDeep,
  });
  return nest(parts);
}

const cache = new RecentResults<Template | SourceError>(200_000);

export const parseTemplate = (source: string): Template | SourceError =>
  cache.get(source, () => attempt(() => parse(source)));
