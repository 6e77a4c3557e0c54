import type { Command, Operand, Pipeline } from "../../languages/go-template/tree.js";
import type { Span } from "../../text/edits.js";

export interface Place {
  /** Go's error message reports this offset, which for `$a.b` is the offset of `.b`. */
  readonly offset: number;
  readonly span: Span;
  readonly text: string;
}

export type PlacedNode = Operand | Command | Pipeline | Place;

/** Prints an operand as Go's errors do, with parentheses only as an argument or before a field. */
export function operandText(operand: Operand, isArgument = false): string {
  const { kind, word, pipeline, fields } = operand;
  const chain = fields.map(({ text }) => text).join("");
  if (pipeline)
    return isArgument || chain ? `(${pipelineText(pipeline)})${chain}` : pipelineText(pipeline);
  return kind === "dot" ? chain || "." : word.text + chain;
}

const commandText = (command: Command): string =>
  command.map((operand) => operandText(operand, true)).join(" ");

export function pipelineText({ variables, isAssignment, commands }: Pipeline): string {
  const stages = commands.map(commandText).join(" | ");
  if (variables.length === 0) return stages;
  return `${variables.map(({ text }) => text).join(", ")} ${isAssignment ? "=" : ":="} ${stages}`;
}

function spanOver(parts: readonly Span[]): Span {
  return { start: parts[0]?.start ?? 0, end: parts.at(-1)?.end ?? 0 };
}

export const pipelineSpan = ({ variables, commands }: Pipeline): Span =>
  spanOver([...variables, ...commands.flat()]);

export function placeOf(node: PlacedNode): Place {
  if ("offset" in node) return node;
  if ("kind" in node) {
    // Go locates a chain at its second part: `.b` in both `$a.b` and `.a.b`.
    const secondLink = node.fields[node.kind === "dot" ? 1 : 0];
    const span = { start: node.start, end: node.end };
    return { offset: (secondLink ?? node).start, span, text: operandText(node) };
  }
  const isPipeline = "commands" in node;
  const span = isPipeline ? pipelineSpan(node) : spanOver(node);
  return { offset: span.start, span, text: isPipeline ? pipelineText(node) : commandText(node) };
}
