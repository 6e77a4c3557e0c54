import type { Command, Operand, Pipeline, Template, Word } from "../languages/go-template/tree.js";
import { stringValue } from "../languages/promql/literals.js";
import type { Span } from "../text/edits.js";

/** This text replaces each part of a query that is known only when the alert fires. */
export const UNKNOWN_PART = "__unknown__";

/** A query that a template passes to the function `query`. */
export interface TemplateQuery {
  readonly source: string;
  /** Each UTF-16 code unit of `source` was written at this span of the template. */
  readonly origins: readonly Span[];
}

/** One UTF-16 code unit of a string, or without `text`, a value such as `$labels.job`. */
interface Piece {
  readonly text?: string;
  readonly at: Span;
}

type Text = readonly Piece[];

/** A variable that is assigned in a branch has several possible values. Only this many are followed. */
const MAX_ALTERNATIVES = 16;
/** A template can double a string in each action, so a longer result counts as unknown. */
const MAX_BUILT_LENGTH = 10_000;

const CHARACTER_OR_ESCAPE = /\\(?:x..|u.{4}|U.{8}|[0-7]{3}|.)|./gsu;
/** Matches a `printf` verb such as `%s`, `%.2f` or `%[1]q`. The groups are its index and its letter. */
const VERB = /%[-+# \d.]*(?:\[(\d+)\])?([a-zA-Z%])/g;

/** Lists the queries of a template, whether they are literals or are built by `printf` or `print`. */
export function queriesOf(template: Template): TemplateQuery[] {
  const tracer = new StringTracer();
  tracer.nodes(template, new Map());
  return tracer.queries.map(toQuery);
}

/** Maps each variable, and the dot, to the strings that it may hold. The lists are shared with blocks. */
type Scope = Map<string, Text[]>;

class StringTracer {
  readonly queries: Text[] = [];

  nodes(nodes: Template, scope: Scope): void {
    for (const node of nodes) {
      if (node.kind === "text") continue;
      if (node.kind !== "block") {
        if (node.pipeline) this.pipeline(node.pipeline, scope);
        continue;
      }
      const inBlock = new Map(scope);
      for (const { keyword, pipeline, body } of node.branches) {
        const values = pipeline ? this.pipeline(pipeline, inBlock) : [];
        const inBranch = new Map(inBlock);
        if (keyword.text === "with") inBranch.set(".", values);
        else if (keyword.text === "range") inBranch.delete(".");
        this.nodes(body, inBranch);
      }
    }
  }

  private pipeline({ variables, isAssignment, commands }: Pipeline, scope: Scope): Text[] {
    let piped: Text[] | undefined;
    for (const command of commands) piped = this.command(command, piped, scope);
    const values = piped ?? [];
    for (const { text: name } of variables) {
      // An assignment may stand in a branch that does not run, so the earlier values stay possible.
      const earlier = isAssignment ? scope.get(name) : undefined;
      if (earlier) earlier.push(...values);
      else scope.set(name, [...values]);
    }
    return values;
  }

  private command([head, ...operands]: Command, piped: Text[] | undefined, scope: Scope): Text[] {
    if (head.kind !== "function") return this.operand(head, scope);
    const args = operands.map((operand) => this.operand(operand, scope));
    if (piped) args.push(piped);
    const name = head.word.text;
    const unknown: Text = [{ at: head }];
    if (name === "query") this.queries.push(...(args[0] ?? []));
    if (name === "or") return args.flat().slice(0, MAX_ALTERNATIVES);
    if (!["printf", "print", "println"].includes(name)) return [unknown];
    return combinationsOf(args)
      .map((texts) => (name === "printf" ? printf(texts) : texts.flat()))
      .map((text) => (text.length > MAX_BUILT_LENGTH ? unknown : text));
  }

  private operand(operand: Operand, scope: Scope): Text[] {
    const { kind, word, pipeline, fields } = operand;
    if (kind === "literal" && /^["`]/.test(word.text)) return [decode(word)];
    const name = kind === "dot" ? "." : word.text;
    const values = pipeline ? this.pipeline(pipeline, scope) : scope.get(name);
    return values && fields.length === 0 ? values.slice(-MAX_ALTERNATIVES) : [[{ at: operand }]];
  }
}

/** Lists the ways to choose one possible value for each argument. */
function combinationsOf(args: readonly Text[][]): Text[][] {
  let combinations: Text[][] = [[]];
  for (const values of args) {
    const longer = combinations.flatMap((chosen) => values.map((value) => [...chosen, value]));
    combinations = longer.slice(0, MAX_ALTERNATIVES);
  }
  return combinations;
}

const piecesOf = (text: string, at: Span): Piece[] =>
  text.split("").map((unit) => ({ text: unit, at }));

/** Decodes a Go string literal, and keeps the span of each character or escape sequence. */
function decode({ text: literal, start: quoteAt }: Word): Text {
  const isRaw = literal.startsWith("`");
  const matches = literal.slice(1, -1).matchAll(isRaw ? /./gs : CHARACTER_OR_ESCAPE);
  return [...matches].flatMap(({ 0: written, index }) => {
    const start = quoteAt + 1 + index;
    const value = !isRaw && written.startsWith("\\") ? stringValue(`"${written}"`) : written;
    return piecesOf(value, { start, end: start + written.length });
  });
}

function printf([format = [], ...args]: readonly Text[]): Text {
  const formatText = format.map(({ text }) => text ?? "?").join("");
  const parts: Text[] = [];
  let copiedUpTo = 0;
  let nextArgument = 0;
  for (const { 0: verb, 1: position, 2: letter, index } of formatText.matchAll(VERB)) {
    parts.push(format.slice(copiedUpTo, index));
    copiedUpTo = index + verb.length;
    const at = format[index]?.at ?? { start: 0, end: 0 };
    if (position) nextArgument = Number(position) - 1;
    const value = letter === "%" ? piecesOf("%", at) : (args[nextArgument++] ?? [{ at }]);
    const quote = letter === "q" ? piecesOf('"', at) : [];
    parts.push(quote, value, quote);
  }
  return [...parts.flat(), ...format.slice(copiedUpTo)];
}

function toQuery(pieces: Text): TemplateQuery {
  let source = "";
  const origins: Span[] = [];
  for (const [index, { text, at }] of pieces.entries()) {
    const written = text ?? placeholderBetween(source, pieces[index + 1]?.text ?? "");
    source += written;
    origins.push(...Array<Span>(written.length).fill(at));
  }
  return { source, origins };
}

const CLOSED_STRING = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`/gs;

/** Returns a placeholder that is valid PromQL at its place, such as a duration in `rate(x[%s])`. */
function placeholderBetween(before: string, nextCharacter: string): string {
  const code = before.replace(CLOSED_STRING, "_");
  if (/["'`]/.test(code)) return UNKNOWN_PART;
  // A bare number is a duration in seconds, and also fits before a unit, as in `[%dm]`.
  if (/\[[^\]]*$|(?:\boffset|@)\s*-?$/i.test(code)) return "1";
  const isInBraces = /\{[^}]*$/.test(code);
  if (isInBraces && /[=~]\s*$/.test(code)) return `"${UNKNOWN_PART}"`;
  const isWholeMatcher = isInBraces && /[{,]\s*$/.test(code) && !/[=!\w]/.test(nextCharacter);
  return isWholeMatcher ? `${UNKNOWN_PART}=""` : UNKNOWN_PART;
}
