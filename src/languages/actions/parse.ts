import { SourceError } from "../../text/diagnostic.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { quote } from "../../text/words.js";
import { tooDeep } from "../go-template/nest.js";
import { lexActions } from "./lex.js";
import type { Action, Block, Engine, Template } from "./tree.js";

/** Finds a template's actions and blocks. Throws a `SourceError` if they are not well nested. */
export function parseTemplate(text: string, engine: Engine): Template {
  const actions = lexActions(text, engine);
  return { text, engine, actions, blocks: findBlocks(actions) };
}

function findBlocks(actions: readonly Action[]): Map<Action, Block> {
  const blocks = new Map<Action, Block>();
  const unclosed: { open: Action; elses: Action[] }[] = [];
  for (const action of actions) {
    if (action.role === "open") {
      if (unclosed.length >= MAX_DEPTH) throw tooDeep(action);
      unclosed.push({ open: action, elses: [] });
    } else if (action.role === "else" || action.role === "close") {
      const innermost = unclosed.at(-1);
      if (!innermost) throw new SourceError(`this ${quote(action.keyword)} ends nothing`, action);
      if (action.role === "else") {
        innermost.elses.push(action);
      } else {
        const block = { ...innermost, close: action };
        for (const part of [block.open, ...block.elses, block.close]) blocks.set(part, block);
        unclosed.pop();
      }
    }
  }
  const open = unclosed.at(-1)?.open;
  if (open) throw new SourceError(`this ${quote(open.keyword)} is never closed`, open);
  return blocks;
}
