import { lastIndexAtOrBefore } from "../../text/lines.js";
import { codeWithoutStrings, isDefinition, isLoop, type Action, type Template } from "./tree.js";

/**
 * Says how far to the right a template can render its next non-blank text, over all branches of its
 * `if` blocks and loops. A field is `-Infinity` when no branch gives that case.
 */
export interface NextText {
  /** This is the largest indentation that the text can have when it starts a later line. */
  readonly column: number;
  /** This is the largest number of spaces before the text when it stays on the current line. */
  readonly advance: number;
}

const NOTHING: NextText = { column: -Infinity, advance: -Infinity };
const ANYWHERE: NextText = { column: Infinity, advance: Infinity };
const HERE: NextText = { column: -Infinity, advance: 0 };

const worstOf = (a: NextText, b: NextText): NextText => ({
  column: Math.max(a.column, b.column),
  advance: Math.max(a.advance, b.advance),
});

/** Returns the position of `next` when `space` is rendered first. A tab makes it unknown. */
function afterSpace(space: string, next: NextText): NextText {
  if (space.includes("\t")) return ANYWHERE;
  const lastBreak = Math.max(space.lastIndexOf("\n"), space.lastIndexOf("\r"));
  const advance = next.advance + space.slice(lastBreak + 1).length;
  if (lastBreak < 0) return { column: next.column, advance };
  return { column: Math.max(next.column, advance), advance: -Infinity };
}

const LEADING_SPACE = /[ \t\r\n]*/y;

/** Returns a function that says where the next non-blank text after an offset is rendered. */
export function nextTextFinder(template: Template): (offset: number) => NextText {
  const { text, engine, actions, blocks } = template;
  /** For each action, this map holds the position of the text that directly follows it. */
  const after = new Map<Action, NextText>();
  /** For each action, this map holds the position of the next text, counting its own output. */
  const from = new Map<Action, NextText>();
  const following = (action: Action): NextText => after.get(action) ?? NOTHING;

  function fromText(
    start: number,
    previous: Action | undefined,
    next: Action | undefined,
  ): NextText {
    LEADING_SPACE.lastIndex = start;
    let space = LEADING_SPACE.exec(text)?.[0] ?? "";
    const isAllSpace = start + space.length >= (next?.start ?? text.length);
    // Terraform's `~` trims white space within one line; Go's and Jinja's `-` trims across lines.
    const isTerraform = engine === "terraform";
    if (previous?.trimsAfter) space = isTerraform ? space.replace(/^[ \t]*(?:\r?\n)?/, "") : "";
    if (!isAllSpace) return afterSpace(space, HERE);
    if (next?.trimsBefore) space = isTerraform ? withoutLastLine(space) : "";
    return afterSpace(space, next ? (from.get(next) ?? NOTHING) : NOTHING);
  }

  function fromAction(action: Action): NextText {
    const block = blocks.get(action);
    if (!block) return action.role === "silent" ? following(action) : fromOutput(action);
    const { open, elses, close } = block;
    if (isDefinition(block)) return action === open ? following(close) : NOTHING;
    if (action !== open)
      return isLoop(block) ? worstOf(following(close), following(open)) : following(close);
    const alwaysTakesBranch = elses.at(-1)?.code === "else";
    const branches = [open, ...elses, ...(alwaysTakesBranch ? [] : [close])];
    return branches.map(following).reduce(worstOf);
  }

  function fromOutput(action: Action): NextText {
    const [, name, width] = /\|\s*(n?indent)\s+(\d{1,3})$/.exec(codeWithoutStrings(action)) ?? [];
    if (!name) return ANYWHERE;
    const space = (name === "nindent" ? "\n" : "") + " ".repeat(Number(width));
    // The action can render nothing, so the text after the action may be the next text.
    return afterSpace(space, worstOf(HERE, following(action)));
  }

  // Actions are visited from last to first. The end of a loop also depends on the loop's start,
  // which comes earlier, so a second pass is needed.
  for (let pass = 0; pass < 2; pass++) {
    let next: Action | undefined;
    for (const action of actions.toReversed()) {
      after.set(action, fromText(action.end, action, next));
      from.set(action, fromAction(action));
      next = action;
    }
  }

  const starts = actions.map(({ start }) => start);
  return (offset) =>
    fromText(offset, undefined, actions[lastIndexAtOrBefore(starts, offset - 1) + 1]);
}

/** Removes the last line of some white space. A final line break counts as part of that line. */
const withoutLastLine = (space: string): string =>
  space.slice(0, space.slice(0, -1).lastIndexOf("\n") + 1);
