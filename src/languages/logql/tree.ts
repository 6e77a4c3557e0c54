import { applyEdits } from "../../text/edits.js";
import { spellTokens } from "../promql/tokens.js";
import {
  firstToken,
  nodesOfKind,
  type DialectNode,
  type Expr,
  type Query,
  type Token,
} from "../promql/tree.js";

// This file has the node types that LogQL adds. A range directly after a selector is a PromQL
// `Range`.

/** A pipeline is a stream selector, or a log query in parentheses, followed by stages. */
export interface Pipeline extends DialectNode {
  readonly type: "pipeline";
  readonly source: Expr;
  readonly stages: readonly Stage[];
}

export interface Stage extends DialectNode {
  readonly type: "stage";
  /** The name is "line filter", "label filter", "range", or a lower-case keyword like "json". */
  readonly name: string;
}

export const isPipeline = (node: Expr): node is Pipeline =>
  node.kind === "dialect" && node.type === "pipeline";

/** A step is a pipeline stage or a `[5m]` range, in one shape so both can be checked in order. */
export interface Step {
  readonly name: string;
  readonly first: Token;
  readonly tokens: readonly Token[];
}

/** Splits a log query into its selector and the steps after it, looking through parentheses. */
export function stepsOf(node: Expr): { source: Expr; steps: Step[] } {
  if (node.kind === "paren" || node.kind === "modifier") return stepsOf(node.expr);
  if (node.kind === "range") {
    const { source, steps } = stepsOf(node.expr);
    return { source, steps: [...steps, { name: "range", first: node.open, tokens: [] }] };
  }
  if (!isPipeline(node)) return { source: node, steps: [] };
  const { source, steps } = stepsOf(node.source);
  const stages = node.stages.map((stage) => {
    const tokens = spellTokens(stage).map(({ token }) => token);
    return { name: stage.name, first: firstToken(stage), tokens };
  });
  return { source, steps: [...steps, ...stages] };
}

/** Returns true when a LogQL expression yields log lines and not metric samples. */
export const isLogQuery = (node: Expr): boolean => stepsOf(node).source.kind === "selector";

/** Returns the source with its pipeline stages blanked out, which usually leaves valid PromQL. */
export function withoutStages({ source, expr }: Query): string {
  const stages = nodesOfKind(expr, "dialect")
    .filter(isPipeline)
    .flatMap((pipeline) => pipeline.stages.filter(({ name }) => name !== "range"));
  const blanks = stages.map(({ start, end }) => ({ start, end, text: " ".repeat(end - start) }));
  return applyEdits(source, blanks);
}
