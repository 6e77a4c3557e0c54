import type { Query } from "../../tree.js";
import type { Layout } from "../context.js";
import type { Placement } from "../place-comments.js";
import { Breaks } from "./breaks.js";
import { printChain } from "./operators.js";
import { Ruler } from "./ruler.js";

/** The layout of edition 2: a part breaks by its own length, wherever it stands. */
export function createLayout2(query: Query, placement: Placement, width: number): Layout {
  const ruler = new Ruler(query, placement, width);
  const breaks = new Breaks(ruler, query.expr);
  return {
    staysWhole: (node) => breaks.staysWhole(node),
    styleOf: (brackets) => breaks.styleOf(brackets),
    printChain: ({ layout, print }, chain) =>
      printChain({ ruler, breaks, placement, width, layout, print }, chain),
  };
}
