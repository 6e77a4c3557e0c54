import * as grammar from "../../generated/jinja.js";
import { SourceError } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { quote } from "../../text/words.js";
import { lexActions } from "../actions/lex.js";
import type { Action } from "../actions/tree.js";
import { tooDeep } from "../go-template/nest.js";
import { wordMakerFor, type Language, type Word } from "../ohm/parse.js";
import { builders } from "./build-tree.js";
import type { Expr, Statement } from "./tree.js";

const GROUPS = ["else", "block", "autoescape"];
const WITHOUT_EFFECT = ["raw", "endraw", "break", "continue"];
const HAS_BODY = ["condition", "for", "capture", "with", "macro", "call", "filter", "group"];

const languageFor = (code: string, span: Span): Language<typeof builders, Word> => ({
  builders,
  makeToken: wordMakerFor(code),
  syntaxError: () => new SourceError("this is not valid Jinja", span),
  tooDeep: () => tooDeep(span),
});

/** Parses an expression without `{{ }}`, such as the `when` of an Ansible task. Throws a `SourceError`. */
export const parseJinjaExpression = (code: string, span: Span): Expr =>
  grammar.parse("Tuple", code, languageFor(code, span));

/** Parses a Jinja template into its statements. Throws a `SourceError` for bad syntax or an unknown tag. */
export function parseJinja(text: string): Statement[] {
  const statements: Statement[] = [];
  const openBlocks: Statement[] = [];
  for (const action of lexActions(text, "jinja")) {
    const isCode = action.text.startsWith("{{") || action.text.startsWith("{%");
    if (!isCode || WITHOUT_EFFECT.includes(action.keyword)) continue;
    const block = openBlocks.at(-1);
    if (action.role === "close" || action.role === "else") {
      if (!block) throw new SourceError(`this ${quote(action.keyword)} ends nothing`, action);
      if (action.role === "close") openBlocks.pop();
      else block.branches.push(statementOf(action));
      continue;
    }
    const statement = statementOf(action);
    const currentBranch = block?.branches.at(-1) ?? block;
    (currentBranch?.body ?? statements).push(statement);
    if (HAS_BODY.includes(statement.kind)) openBlocks.push(statement);
    if (openBlocks.length > MAX_DEPTH) throw tooDeep(action);
  }
  const unclosed = openBlocks.at(-1);
  if (unclosed) throw new SourceError("this block is never closed", unclosed);
  return statements;
}

function statementOf(action: Action): Statement {
  const { code, start, end } = action;
  const common = { start, end, body: [], branches: [] };
  if (action.text.startsWith("{{"))
    return { kind: "output", value: parseJinjaExpression(code, action), ...common };
  if (GROUPS.includes(action.keyword)) return { kind: "group", ...common };
  // Jinja allows a colon at the end of a tag, as in `{% if x: %}`.
  const tag = code.replace(/:$/, "");
  return { ...grammar.parse("Tag", tag, languageFor(tag, action)), ...common };
}
