import {
  isStringLiteral,
  piecesOfCall,
  piecesOfLiteral,
  unknownPiece,
  type Piece,
} from "../languages/go-template/strings.js";
import type { Command, Operand, Pipeline, Template } from "../languages/go-template/tree.js";

/** This text replaces each part of a query that is known only when the alert fires. */
export const UNKNOWN_PART = "__unknown__";

/** A query that a template passes to the function `query`. */
export interface TemplateQuery {
  readonly source: string;
  /** Each UTF-16 code unit of `source` comes from this piece of the template. */
  readonly origins: readonly Piece[];
}

type Text = readonly Piece[];

/** A variable that is assigned in a branch has several possible values. Only this many are followed. */
const MAX_ALTERNATIVES = 16;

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
    const unknown: Text = [unknownPiece(head)];
    if (name === "query") this.queries.push(...(args[0] ?? []));
    if (name === "or") return args.flat().slice(0, MAX_ALTERNATIVES);
    if (!["printf", "print", "println"].includes(name)) return [unknown];
    // The line break that `println` adds means nothing in a query.
    const builder = name === "println" ? "print" : name;
    return combinationsOf(args).map((texts) => piecesOfCall(builder, texts) ?? unknown);
  }

  private operand(operand: Operand, scope: Scope): Text[] {
    const { kind, word, pipeline, fields } = operand;
    if (kind === "literal" && isStringLiteral(word)) return [piecesOfLiteral(word)];
    const name = kind === "dot" ? "." : word.text;
    const values = pipeline ? this.pipeline(pipeline, scope) : scope.get(name);
    return values && fields.length === 0
      ? values.slice(-MAX_ALTERNATIVES)
      : [[unknownPiece(operand)]];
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

function toQuery(pieces: Text): TemplateQuery {
  let source = "";
  const origins: Piece[] = [];
  for (const [index, piece] of pieces.entries()) {
    const written = piece.text ?? placeholderBetween(source, pieces[index + 1]?.text ?? "");
    source += written;
    origins.push(...Array<Piece>(written.length).fill(piece));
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
