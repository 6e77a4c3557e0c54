import { MAX_DURATION_SECONDS, signedValue } from "../languages/promql/literals.js";
import { foldChain } from "../languages/promql/operations.js";
import { functionNameOf, keywordOf, type Expr, type Range } from "../languages/promql/tree.js";
import { larger, smaller } from "./math/floats.js";
import { ARITHMETIC } from "./operators/values.js";
import type { Settings, Shift } from "./plan.js";
import type { Run } from "./run.js";
import { QueryError } from "./values.js";

/** Returns the value of PromQL's `start()`, `end()`, `step()` or `range()`, in milliseconds. */
export function queryBound(name: string, { range }: Settings, instant: number): number {
  const { start, end, step } = range ?? { start: instant, end: instant, step: 0 };
  return { start, end, step, range: end - start }[name] ?? NaN;
}

function secondsOf(node: Expr, settings: Settings): number {
  const inner = (each: Expr): number => secondsOf(each, settings);
  switch (node.kind) {
    case "paren":
      return inner(node.expr);
    case "unary":
      return node.sign.text === "-" ? -inner(node.expr) : inner(node.expr);
    case "chain":
      return foldChain(node, inner, (left, { operator }, right) => {
        if ("/%".includes(operator.text) && right.value === 0)
          throw new QueryError("this duration divides by zero", node);
        return ARITHMETIC[operator.text]?.(left.value, right.value) ?? NaN;
      });
    case "call": {
      const name = functionNameOf(node);
      if (node.args.items.length === 0) return queryBound(name, settings, 0) / 1000;
      return node.args.items.map(inner).reduce(name === "min_of" ? smaller : larger);
    }
    default:
      return signedValue(node) ?? NaN;
  }
}

function durationOf(node: Expr, settings: Settings): number {
  const seconds = secondsOf(node, settings);
  if (!(Math.abs(seconds) <= MAX_DURATION_SECONDS))
    throw new QueryError("this duration is out of range", node);
  // Prometheus rounds a literal duration to nanoseconds first, but not a computed duration.
  const isPlain = signedValue(node) !== undefined;
  return Math.trunc(isPlain ? Math.round(seconds * 1e9) / 1e6 : seconds * 1000);
}

export function lengthOf(node: Expr, settings: Settings): number {
  if (secondsOf(node, settings) <= 0) throw new QueryError("this duration must be above 0", node);
  return durationOf(node, settings);
}

function pinOf(value: Expr, settings: Settings): (run: Run) => number {
  if (value.kind === "call") return (run) => queryBound(functionNameOf(value), settings, run.time);
  const seconds = signedValue(value) ?? 0;
  const time = Math.sign(seconds) * Math.round(Math.abs(seconds) * 1000);
  return () => time;
}

export const UNSHIFTED: Shift = { offset: 0, pinnedTo: undefined, extension: undefined };

interface Modified {
  /** The subject is the selector, or the inner expression of a subquery, without its modifiers. */
  readonly subject: Expr;
  readonly range: Range | undefined;
  readonly shift: Shift;
}

export function readModifiers(node: Expr, settings: Settings): Modified {
  if (node.kind === "range" && !node.colon)
    return { ...readModifiers(node.expr, settings), range: node };
  if (node.kind === "range") return { subject: node.expr, range: node, shift: UNSHIFTED };
  if (node.kind !== "modifier") return { subject: node, range: undefined, shift: UNSHIFTED };
  const inner = readModifiers(node.expr, settings);
  const keyword = keywordOf(node.keyword);
  let { offset, pinnedTo, extension } = inner.shift;
  if (!node.value) extension = keyword as Shift["extension"];
  else if (keyword === "@") pinnedTo = pinOf(node.value, settings);
  else offset = durationOf(node.value, settings);
  return { ...inner, shift: { offset, pinnedTo, extension } };
}
