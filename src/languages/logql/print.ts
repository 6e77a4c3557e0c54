import { builders } from "prettier/doc";
import { printAfter, type Context, type Doc } from "../promql/print/context.js";
import { printNode as printPromQLNode } from "../promql/print/node.js";
import { childrenOf, type Expr } from "../promql/tree.js";
import { isPipeline, type Pipeline } from "./tree.js";

const { group, indent, line } = builders;

export function printNode(context: Context, node: Expr): Doc {
  if (isPipeline(node)) return group(printPipeline(context, node));
  const isCall = node.kind === "call" || node.kind === "aggregation";
  if (!isCall || !childrenOf(node).some(isPipeline)) return printPromQLNode(context, node);
  // A pipeline argument gets no Prettier group, so its stages break whenever the call breaks.
  const print = (child: Expr): Doc =>
    isPipeline(child) ? printPipeline(context, child) : context.print(child);
  return printPromQLNode({ ...context, print }, node);
}

/** Prints a log pipeline. When it breaks, each stage gets an indented line below the selector. */
const printPipeline = (context: Context, { source, stages }: Pipeline): Doc => [
  context.print(source),
  indent(stages.map((stage) => printAfter(context, line, stage))),
];
