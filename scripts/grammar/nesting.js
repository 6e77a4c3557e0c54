// A generated parser may recurse only after an opening bracket, where it counts its depth. No input
// can therefore overflow the stack, and the depth limit refers to brackets that users can see.
import { partsOf } from "./rules.js";

/** @import { Expr, Rule } from "./rules.js" */

/** @type {(expr: Expr) => boolean} */
const isOpeningBracket = (expr) => expr.kind === "text" && /[([{]$/.test(expr.text);

/** @type {(exprs: Expr[], target: Rule, follow: (expr: Expr) => Expr[]) => boolean} */
function leadsTo(exprs, target, follow) {
  const reached = new Set(exprs);
  for (const expr of reached) {
    if (expr.kind === "apply" && expr.rule === target) return true;
    for (const next of expr.kind === "apply" ? [expr.rule.body] : follow(expr)) reached.add(next);
  }
  return false;
}

/**
 * Returns the index of the opening bracket after which this sequence can recurse into `rule`, or -1.
 * @type {(items: Expr[], rule: Rule) => number}
 */
export function nestingBracket(items, rule) {
  const index = items.findIndex(isOpeningBracket);
  return index >= 0 && leadsTo(items.slice(index + 1), rule, partsOf) ? index : -1;
}

/** @type {(expr: Expr) => Expr[]} */
function partsBeforeBracket(expr) {
  const index = expr.kind === "sequence" ? expr.items.findIndex(isOpeningBracket) : -1;
  return index < 0 ? partsOf(expr) : partsOf(expr).slice(0, index);
}

/** @param {Rule} rule */
export function checkRecursion(rule) {
  if (!leadsTo([rule.body], rule, rule.isPhrase ? partsBeforeBracket : partsOf)) return;
  throw new Error(
    `the rule ${rule.name} can come back to itself; only a phrase rule may, and only behind ` +
      `"(", "[" or "{". Use * or + for a list`,
  );
}
