import { builders, printer } from "prettier/doc";
import { spell } from "../tokens.js";
import { firstToken, type Expr, type Query } from "../tree.js";
import { printComments, type Context, type Doc } from "./context.js";
import { createLayout1 } from "./layout-1/layout.js";
import { createLayout2 } from "./layout-2/layout.js";
import { printNode } from "./node.js";
import { placeComments } from "./place-comments.js";

const LAYOUTS = { 1: createLayout1, 2: createLayout2 };

interface StandardOptions {
  readonly layout: keyof typeof LAYOUTS;
  readonly width: number;
  /** A dialect passes its own printer here, which falls back on PromQL's `printNode`. */
  readonly printNode?: ((context: Context, node: Expr) => Doc) | undefined;
}

/** Prints a query in the `standard` style, which `docs/style.md` describes. */
export function printStandard(query: Query, options: StandardOptions): string {
  const { width, printNode: print = printNode } = options;
  const placement = placeComments(query);
  const layout = LAYOUTS[options.layout](query, placement, width);
  if (query.comments.length === 0 && layout.staysWhole(query.expr)) return spell(query.expr);
  const context: Context = {
    placement,
    layout,
    width,
    print: (node) => (layout.staysWhole(node) ? spell(node) : print(context, node)),
  };
  const doc = [
    firstToken(query.expr).comments.map(({ text }) => [text, builders.hardline]),
    context.print(query.expr),
    printComments(context, query.end),
  ];
  return printer.printDocToString(doc, { printWidth: width, tabWidth: 2 }).formatted;
}
