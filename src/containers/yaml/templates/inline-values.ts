import { parseTemplate } from "../../../languages/actions/parse.js";
import { lexActions } from "../../../languages/actions/lex.js";
import { isLoop, type Action, type Template } from "../../../languages/actions/tree.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";
import type { Span } from "../../../text/edits.js";
import { engineOf } from "./detect.js";

const NAMES_EXPR = /\.expr\b|["']expr["']/;
/** Matches a final filter, such as `quote`, that writes a multi-line value as valid YAML in Helm. */
const SAFE_IN_GO = /(?:^|\|)\s*(?:quote|(?:mustT|t)o(?:Raw)?Json|nindent\s+\d+)(?:\s+[^\s|]+)?$/;
const SAFE_IN_JINJA = /\|\s*(?:tojson|to_(?:nice_)?json|yaml_dquote|yaml_encode)(?:\([^()]*\))?$/;

/** Finds the action that inserts a rule's `expr` in a way that breaks if it has several lines. */
export function findInlineExpression(text: string, path: string): Span | undefined {
  const engine = engineOf(text, path);
  const safeEnding = engine === "jinja" ? SAFE_IN_JINJA : SAFE_IN_GO;
  const isUnsafe = (action: Action): boolean =>
    passesValueOn(action) && !safeEnding.test(action.code);
  if (NAMES_EXPR.test(text)) {
    const actions = attempt(() => lexActions(text, engine));
    if (actions instanceof SourceError) return actions.at;
    const found = actions.find((action) => NAMES_EXPR.test(action.code) && isUnsafe(action));
    if (found) return found;
  }
  if (!/rule|alert/i.test(text) || !/\b(?:range|for)\s+\$?\w+\s*,/.test(text)) return undefined;
  const template = attempt(() => parseTemplate(text, engine));
  return template instanceof SourceError ? undefined : usesOfEveryField(template).find(isUnsafe);
}

/** Returns false for a condition or a comment, which cannot lead to the value being written. */
function passesValueOn({ code, keyword, text }: Action): boolean {
  const isCondition = keyword === "if" || keyword === "elif" || /^else\s+if\b/.test(code);
  const isComment = code.startsWith("/*") || text.startsWith("{#");
  return !isCondition && !isComment;
}

/** Describes a template block that binds a value: a loop binds its item, and Go's `with` its subject. */
interface Scope {
  /** The variable that holds the value. In Go, `.` also refers to the value of the innermost scope. */
  readonly name: string;
  readonly holds: "rule" | "field" | "other";
}

/** Captures the key, the variable and the collection in `range $key, $name := .` or `for key, name in rule`. */
const LOOP = /^(?:range|for)\s+(?:(?:(\$?\w+)\s*,\s*)?(\$?\w+)(?:\s*:=|\s+in\b))?\s*([^]*)$/;
/** Captures the collection of a loop, without calls such as `omit` or `.items()` around it. */
const SUBJECT = /^\(?(?:(?:omit|pick)\s+)?([\w$.]*?)(?:\.(?:iter)?items\(\))?(?:[\s|)]|$)/;

/** Returns the actions that use the value in a loop over all fields of a rule, which include `expr`. */
function usesOfEveryField({ actions, blocks }: Template): Action[] {
  const scopes: Scope[] = [];
  const valueOf = (wanted: string): Scope["holds"] | undefined =>
    scopes.findLast(({ name }) => wanted === "." || wanted === name)?.holds;

  function scopeOf({ code }: Action): Scope {
    const [, key, name = ".", rest = ""] = LOOP.exec(code) ?? [];
    const subject = SUBJECT.exec(rest)?.[1] ?? "";
    if (/(?:rule|alert)s$/i.test(subject)) return { name, holds: "rule" };
    const isRule = valueOf(subject) === "rule" || /^\$?(?:rule|alert)$/i.test(subject);
    return { name, holds: isRule && key !== undefined ? "field" : "other" };
  }

  const uses: Action[] = [];
  for (const action of actions) {
    const names = action.code.match(/[\w$.]+/g) ?? [];
    const block = blocks.get(action);
    const isOfLoop = block !== undefined && isLoop(block);
    // A nested loop over the field's value means that the field is labels or annotations, not `expr`.
    if (!isOfLoop && names.some((name) => valueOf(name) === "field")) uses.push(action);
    if (!block || !(isOfLoop || block.open.keyword === "with")) continue;
    if (action === block.open) scopes.push(scopeOf(action));
    if (action === block.close) scopes.pop();
  }
  return uses;
}
