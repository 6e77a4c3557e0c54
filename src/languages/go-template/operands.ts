import type { Operand, Pipeline, Template } from "./tree.js";

const operandsOf = (pipeline: Pipeline | undefined): Operand[] =>
  (pipeline?.commands.flat() ?? []).flatMap((operand) => [
    operand,
    ...operandsOf(operand.pipeline),
  ]);

/** Lists every operand of a template, including operands inside blocks and parentheses. */
export const operandsIn = (template: Template): Operand[] =>
  template.flatMap((node) => {
    if (node.kind === "text") return [];
    if (node.kind !== "block") return operandsOf(node.pipeline);
    return node.branches.flatMap(({ pipeline, body }) => [
      ...operandsOf(pipeline),
      ...operandsIn(body),
    ]);
  });
