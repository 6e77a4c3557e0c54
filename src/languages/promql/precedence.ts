import { SourceError } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { keywordOf, type Chain, type Expr, type Link, type Token } from "./tree.js";

const BITWISE = ["bitand", "bitor", "bitxor"];

/** Lists the binary operators by precedence, from the loosest binding to the tightest. */
const LEVELS = [
  ["or"],
  ["and", "unless"],
  ["==", "!=", "<=", ">=", "<", ">", "</", ">/"],
  ["+", "-"],
  ["*", "/", "%", "atan2", ...BITWISE],
  ["^"],
];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.map((name) => [name, index])));
const COMPARISON = LEVELS.findIndex((level) => level.includes("=="));
const POWER = LEVELS.length - 1;

/** Returns a higher number for tighter binding. A dialect's own operator gets 0, like `or`. */
export const precedenceOf = (operator: Token): number => PRECEDENCE.get(keywordOf(operator)) ?? 0;

export const isSetOperator = (operator: Token): boolean => precedenceOf(operator) < COMPARISON;

export const isBitwise = (operator: Token): boolean => BITWISE.includes(keywordOf(operator));

/** Returns true for `>`, `==` and so on, but not for the histogram trim operators `</` and `>/`. */
export const isComparison = (operator: Token): boolean =>
  precedenceOf(operator) === COMPARISON && !operator.text.endsWith("/");

export const isSetChain = (chain: Chain): boolean =>
  chain.links[0] !== undefined && isSetOperator(chain.links[0].operator);

export const isPowerChain = (chain: Chain): boolean => chain.links[0]?.operator.text === "^";

export const tooDeep = (at: Span): SourceError =>
  new SourceError(`the expression is nested deeper than the limit of ${MAX_DEPTH}`, at, "limit");

/** An operand keeps its signs separate until precedence is known, as `-a ^ 2` is `-(a ^ 2)`. */
export interface Operand {
  readonly signs: readonly Token[];
  readonly expr: Expr;
}

export type Operation = Omit<Link, "operand"> & { readonly operand: Operand };

export function withSign(sign: Token | undefined, expr: Expr): Expr {
  return sign ? { kind: "unary", sign, expr, start: sign.start, end: expr.end } : expr;
}

export const withSigns = (signs: readonly Token[], expr: Expr): Expr =>
  signs.reduceRight((operand, sign) => withSign(sign, operand), expr);

/** Nests the parser's flat list of operands and operators into chains, by operator precedence. */
export function applyPrecedence(
  first: Operand,
  operations: readonly Operation[],
  levelOf = precedenceOf,
): Expr {
  if (operations.length === 0 && first.signs.length === 0) return first.expr;
  let next = 0;
  let openSigns = 0;
  const nextLevel = (): number => {
    const operation = operations[next];
    return operation ? levelOf(operation.operator) : -Infinity;
  };

  const readOperand = ({ signs, expr }: Operand): Expr => {
    if (signs.length === 0) return expr;
    openSigns += signs.length;
    if (openSigns > MAX_DEPTH) throw tooDeep(signs.at(-1) ?? expr);
    const power = readChains(expr, POWER);
    openSigns -= signs.length;
    return withSigns(signs, power);
  };

  const readChains = (left: Expr, loosest: number): Expr => {
    for (let level = nextLevel(); level >= loosest; level = nextLevel()) {
      const links: Link[] = [];
      let end = left.end;
      while (nextLevel() === level) {
        const operation = operations[next++] as Operation;
        const operand = readChains(readOperand(operation.operand), level + 1);
        // The fields are copied by name because an object spread is much slower on this hot path.
        const { operator, bool, matching, group, fills } = operation;
        links.push({ operator, bool, matching, group, fills, operand });
        end = operand.end;
      }
      left = { kind: "chain", first: left, links, start: left.start, end };
    }
    return left;
  };

  return readChains(readOperand(first), Number.MIN_SAFE_INTEGER);
}
