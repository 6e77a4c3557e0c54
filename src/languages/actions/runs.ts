import type { Span } from "../../text/edits.js";
import { lineEnd } from "../../text/lines.js";
import { isDefinition, type Action, type Template } from "./tree.js";

/** A run is one action, or several that are treated as a unit, such as `{{if a}}x{{end}}`. */
export interface Run extends Span {
  /**
   * This field is true when the run writes text into its line: an output action, a block that
   * closes on the same line, or several of these side by side. Other runs are only control flow.
   */
  readonly isHole: boolean;
  readonly actions: readonly Action[];
}

export function runsOf({ text, actions, blocks }: Template): Run[] {
  const runs: (Run & { actions: Action[]; isControl: boolean })[] = [];
  let endOfLine = -1;
  for (const action of actions) {
    const last = runs.at(-1);
    if (last && action.start < last.end) {
      last.actions.push(action);
      continue;
    }
    if (endOfLine < action.start) endOfLine = lineEnd(text, action.start);
    const block = blocks.get(action);
    const isInline = block?.open === action && block.close.end <= endOfLine && !isDefinition(block);
    const isControl = block !== undefined && !isInline;
    const isHole = !isControl && action.role !== "silent";
    const end = isInline ? block.close.end : action.end;
    if (last?.end === action.start && !last.isControl && !isControl) {
      last.actions.push(action);
      runs[runs.length - 1] = { ...last, end, isHole: isHole || last.isHole };
    } else {
      runs.push({ start: action.start, end, isHole, isControl, actions: [action] });
    }
  }
  return runs;
}

/** Returns each branch's literal text in a run: `{{if a}}x{{else}}y{{end}}` gives "x", "y". */
export function branchTexts(text: string, { actions }: Run): string[] {
  const finished: string[] = [];
  const unfinished: string[] = [];
  for (const [index, action] of actions.entries()) {
    if (action.role === "else" || action.role === "close") finished.push(unfinished.pop() ?? "");
    if (action.role === "else" || action.role === "open") unfinished.push("");
    const textAfter = text.slice(action.end, actions[index + 1]?.start ?? action.end);
    if (textAfter !== "") unfinished.push((unfinished.pop() ?? "") + textAfter);
  }
  return finished;
}
