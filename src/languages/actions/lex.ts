import { tokens } from "../../generated/actions.js";
import { SourceError, spanAt } from "../../text/diagnostic.js";
import type { Action, Engine, Role } from "./tree.js";

/** These patterns find the start of an action. They also match the escapes `$$` and `%%{`. */
const OPENERS: Readonly<Record<Engine, RegExp>> = {
  go: /\{\{|\$\$|\$\{(?!\{)/g,
  jinja: /\{[{%#]|\$\$|\$\{(?![{%#])/g,
  terraform: /\$\$|%%\{|\$\{|%\{(?=~?\s*(?:if|else|endif|for|endfor)\b)/g,
};

/** Lists a template's actions. Throws a `SourceError` when an action is never closed. */
export function lexActions(text: string, engine: Engine): Action[] {
  const actions: Action[] = [];
  const openers = new RegExp(OPENERS[engine]);
  for (let found = openers.exec(text); found; found = openers.exec(text)) {
    const { 0: opener, index: start } = found;
    if (opener === "$$" || opener === "%%{") continue;
    const end = endOfAction(text, start, opener, engine);
    if (end < 0 && opener === "${" && engine !== "terraform") continue;
    if (end < 0) throw new SourceError(`this ${opener} is never closed`, spanAt(start, 2));
    const action = readAction(text.slice(start, end), start, engine);
    actions.push(action);
    openers.lastIndex = action.keyword === "raw" ? endOfRawText(text, end) : end;
  }
  return actions;
}

function endOfAction(text: string, start: number, opener: string, engine: Engine): number {
  if (engine === "terraform") return tokens.terraformAction(text, start);
  if (opener === "${") return tokens.variable(text, start);
  return engine === "go" ? tokens.goAction(text, start) : tokens.jinjaAction(text, start);
}

function endOfRawText(text: string, from: number): number {
  let at = text.indexOf("{%", from);
  while (at >= 0 && tokens.jinjaEndRaw(text, at) < 0) at = text.indexOf("{%", at + 2);
  return at < 0 ? text.length : at;
}

function readAction(text: string, start: number, engine: Engine): Action {
  const opener = text.slice(0, 2);
  const hasOneBrace = opener === "${" || opener === "%{";
  const inside = text.slice(2, hasOneBrace ? -1 : -2);
  const trimMark = hasOneBrace ? "~" : "-";
  const trimsBefore = inside.startsWith(trimMark);
  const trimsAfter = inside.endsWith(trimMark);
  const code = inside.replace(/^[-+~]|[-+~]$/g, "").trim();
  const isStatement = opener === "{%" || opener === "%{" || (opener === "{{" && engine === "go");
  const keyword = isStatement ? (/^[a-z_]+\b/.exec(code)?.[0] ?? "") : "";

  let role: Role = opener === "{#" ? "silent" : "output";
  if (isStatement) role = engine === "go" ? goRole(keyword, code) : tagRole(keyword, code);
  return { text, code, keyword, role, trimsBefore, trimsAfter, start, end: start + text.length };
}

const GO_BLOCKS = ["if", "range", "with", "define", "block"];

function goRole(keyword: string, code: string): Role {
  if (GO_BLOCKS.includes(keyword)) return "open";
  if (keyword === "else") return "else";
  if (keyword === "end") return "close";
  const isCommentOrAssignment = /^(?:\/\*|\$\w*\s*:?=)/.test(code);
  return isCommentOrAssignment ? "silent" : "output";
}

const TAG_BLOCKS = ["if", "for", "macro", "call", "filter", "block", "with", "autoescape", "trans"];
const SILENT_TAGS = ["set", "do", "import", "from", "extends", "raw", "endraw"];

/** Classifies a control tag of Jinja (`{% … %}`) or Terraform (`%{ … }`) by its keyword. */
function tagRole(keyword: string, code: string): Role {
  const isBlockSet = keyword === "set" && !/^[^|]*=/.test(code);
  if (TAG_BLOCKS.includes(keyword) || isBlockSet) return "open";
  if (SILENT_TAGS.includes(keyword)) return "silent";
  if (keyword === "else" || keyword === "elif") return "else";
  return keyword.startsWith("end") ? "close" : "output";
}
