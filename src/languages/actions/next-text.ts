import { lastIndexAtOrBefore } from "../../text/lines.js";
import { codeWithoutStrings, isDefinition, isLoop, type Action, type Template } from "./tree.js";

/**
 * Where the next text that is not white space can be rendered, at worst over all branches. A field
 * is `-Infinity` if no branch leads to its case.
 */
export interface NextText {
  /** The deepest column on a later line. */
  readonly column: number;
  /** The most columns further along the same line. */
  readonly advance: number;
}

const NOTHING: NextText = { column: -Infinity, advance: -Infinity };
const ANYWHERE: NextText = { column: Infinity, advance: Infinity };
const HERE: NextText = { column: -Infinity, advance: 0 };

const worstOf = (a: NextText, b: NextText): NextText => ({
  column: Math.max(a.column, b.column),
  advance: Math.max(a.advance, b.advance),
});

/** Puts white space in front. YAML takes no tab for indentation, so nothing is sure behind one. */
function afterSpace(space: string, next: NextText): NextText {
  if (space.includes("\t")) return ANYWHERE;
  const lastBreak = Math.max(space.lastIndexOf("\n"), space.lastIndexOf("\r"));
  const advance = next.advance + space.slice(lastBreak + 1).length;
  if (lastBreak < 0) return { column: next.column, advance };
  return { column: Math.max(next.column, advance), advance: -Infinity };
}

const LEADING_SPACE = /[ \t\r\n]*/y;

/** Returns a function that tells what is rendered after an offset in the template's text. */
export function followBranches(template: Template): (offset: number) => NextText {
  const { text, engine, actions, blocks } = template;
  /** What is rendered from the end of each action on. */
  const after = new Map<Action, NextText>();
  /** What is rendered once the template has reached each action. */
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
    // Terraform trims within one line, and the others across lines.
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
    // The output can be empty.
    return afterSpace(space, worstOf(HERE, following(action)));
  }

  // Only the end of a loop looks back, so a second pass from the end has all that it needs.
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

/** `space` is all white space. A final line break belongs to the last line. */
const withoutLastLine = (space: string): string =>
  space.slice(0, space.slice(0, -1).lastIndexOf("\n") + 1);
