import { keywordOf, nodesOfKind, type Call, type Expr } from "../../languages/promql/tree.js";
import { contains, type Span } from "../../text/edits.js";
import { outputsOf, type Output } from "./outputs.js";

// A gate is a condition without labels that switches an alert on and off, such as `hour() > 7`. It
// belongs on the right of `and`, because the result has the labels and values of the left side.

/** Returns the call, such as `hour()` or `vector(1)`, whose name is at this span and which reads no series. */
export const labelFreeCallAt = (root: Expr, at: Span): Call | undefined =>
  nodesOfKind(root, "call").find(
    ({ name, args }) =>
      name.start === at.start && (name.text === "vector" || args.items.length === 0),
  );

/** Returns the outputs of the operands that `and` joins to the right of a gate. */
export const outputsBehind = (gate: Span, root: Expr): Output[] =>
  nodesOfKind(root, "chain")
    .filter((chain) => contains(chain.first, gate))
    .flatMap(({ links }) => links.filter(({ operator }) => keywordOf(operator) === "and"))
    .flatMap(({ operand }) => outputsOf(operand));
