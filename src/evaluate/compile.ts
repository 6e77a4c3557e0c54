import { numberValue } from "../languages/promql/literals.js";
import { foldChain } from "../languages/promql/operations.js";
import type { Expr, Selector } from "../languages/promql/tree.js";
import { compileAggregation } from "./aggregations.js";
import { scalarPlan } from "./basic-plans.js";
import { compileCall } from "./functions/compile.js";
import { readModifiers } from "./modifiers.js";
import { compileOperation, compileSign } from "./operators/compile.js";
import type { Compiler, Plan, Settings } from "./plan.js";
import { compileSelection, selectorPlan, valueReader } from "./select.js";
import { LimitError } from "./limit-error.js";

/** This limit protects the stack, since evaluation recurses once for each binary operator. */
const MAX_OPERATORS = 1000;

/** Compiles a type-checked expression. Throws a `QueryError` if evaluating it would always fail. */
export function compile(root: Expr, settings: Settings): Plan {
  let operators = 0;
  const compiler: Compiler = { ...settings, compile: planOf };

  function planOf(node: Expr): Plan {
    switch (node.kind) {
      case "number": {
        const value = numberValue(node.token.text) ?? NaN;
        return scalarPlan(node, [], () => value);
      }
      case "paren":
        return planOf(node.expr);
      case "unary":
        return compileSign(node, compiler);
      case "chain":
        operators += node.links.length;
        if (operators > MAX_OPERATORS)
          throw new LimitError(`the query has more than the limit of ${MAX_OPERATORS} operators`);
        return foldChain(node, planOf, (left, link, right) => {
          const at = { start: left.start, end: right.end };
          return compileOperation(link, { at, left: left.value, right: right.value }, compiler);
        });
      case "call":
        return compileCall(node, compiler);
      case "aggregation":
        return compileAggregation(node, compiler);
      case "selector":
      case "modifier": {
        const { subject, shift } = readModifiers(node, compiler);
        const selection = compileSelection(subject as Selector, compiler);
        return selectorPlan(node, selection, shift, valueReader(shift, compiler));
      }
      case "string":
      case "range":
      case "dialect":
        throw new Error(`a ${node.kind} is neither a scalar nor an instant vector`);
    }
  }
  return planOf(root);
}
