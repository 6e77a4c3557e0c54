import { quote } from "../../text/words.js";
import { keywordOf, type Expr, type Token } from "../promql/tree.js";
import type { Reject } from "../promql/types/validate-selector.js";
import { asMetricsQL } from "./tree.js";

// This file checks the order of an operand's suffixes: a range, `offset`, `@` and
// `keep_metric_names`.

/** Says whether a binary operator precedes an operand, and how many unary signs do. */
export interface Position {
  readonly followsOperator: boolean;
  readonly signs: number;
}

interface Suffix {
  /** This token is the suffix's keyword, such as `offset`, or the `[` of a range. */
  readonly mark: Token;
  readonly value?: Expr | undefined;
}

/** Splits `a[5m] offset 1h` into `a` and its suffixes, in order. `limit` is not a suffix. */
export function splitSuffixes(node: Expr): { subject: Expr; suffixes: Suffix[] } {
  const suffixes: Suffix[] = [];
  for (let subject = node; ;) {
    const own = subject.kind === "dialect" ? asMetricsQL(subject) : subject;
    if (own.kind === "range" || (own.kind === "dialect" && own.type === "open-subquery"))
      suffixes.unshift({ mark: own.open });
    else if (own.kind === "modifier" && keywordOf(own.keyword) !== "limit")
      suffixes.unshift({ mark: own.keyword, value: own.value });
    else return { subject, suffixes };
    subject = own.expr;
  }
}

/**
 * Checks that an operand has its range first, and at most one `offset` and one `@`. Each unary
 * sign, also after `@`, wraps a new operand that may have all three, so `-a[5m][1h:]` is valid.
 */
export function checkSuffixes(
  subject: Expr,
  suffixes: readonly Suffix[],
  { followsOperator, signs }: Position,
  reject: Reject,
): void {
  /** For each nested operand, innermost last, this stack holds the suffixes seen so far. */
  const operands = Array.from({ length: signs + 1 }, () => new Set<string>());
  let previous: Expr | undefined = subject;
  for (const [index, { mark, value }] of suffixes.entries()) {
    const name = keywordOf(mark);
    if (name === "keep_metric_names") {
      const endsOperation = followsOperator && index === suffixes.length - 1;
      if (!endsOperation && !(previous && takesKeepNames(previous)))
        reject(mark, "keep_metric_names must follow a function call or an operation; move it");
      previous = undefined;
      continue;
    }
    const fits = (taken: Set<string>): boolean =>
      name === "[" ? taken.size === 0 : !taken.has(name);
    // A second `@` is an error even on a signed operand, unless an `offset` preceded the first `@`.
    const hasAtFirst = [...(operands.at(-1) ?? [])].filter((taken) => taken !== "[")[0] === "@";
    const innermost = name === "@" && hasAtFirst ? -1 : operands.findLastIndex(fits);
    if (innermost < 0) {
      const repeated = `${quote(name)} is set already; remove one of the two`;
      reject(mark, name === "[" ? "a range must come first, and once; use parentheses" : repeated);
      return;
    }
    operands.length = innermost + 1;
    operands[innermost]?.add(name);
    previous = name === "@" ? value : undefined;
    for (; previous?.kind === "unary"; previous = previous.expr) operands.push(new Set());
  }
}

const takesKeepNames = (node: Expr): boolean =>
  node.kind === "paren" ? isOperation(node.expr) : node.kind === "call";

/** Returns true for a binary operation. VictoriaMetrics reads `-a` as `0 - a`, and `+a` as `a`. */
const isOperation = (node: Expr): boolean =>
  node.kind === "unary" ? node.sign.text === "-" || isOperation(node.expr) : node.kind === "chain";
