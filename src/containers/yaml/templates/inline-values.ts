import { parseTemplate } from "../../../languages/actions/parse.js";
import { lexActions } from "../../../languages/actions/lex.js";
import { isLoop, type Action, type Template } from "../../../languages/actions/tree.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";
import { engineOf } from "./detect.js";

const NAMES_EXPR = /\.expr\b|["']expr["']/;
/** These write a value of several lines as valid YAML. Jinja's `quote` is for the shell. */
const SAFE_IN_GO = /(?:^|\|)\s*(?:quote|(?:mustT|t)o(?:Raw)?Json|nindent\s+\d+)(?:\s+[^\s|]+)?$/;
const SAFE_IN_JINJA = /\|\s*(?:tojson|to_(?:nice_)?json|yaml_dquote|yaml_encode)(?:\([^()]*\))?$/;

/** Whether a template writes a rule's `expr` in a way that only suits a single line. */
export function insertsExpressionInline(text: string, path: string): boolean {
  const engine = engineOf(text, path);
  const safeEnding = engine === "jinja" ? SAFE_IN_JINJA : SAFE_IN_GO;
  const isUnsafe = (action: Action): boolean =>
    passesValueOn(action) && !safeEnding.test(action.code);
  if (NAMES_EXPR.test(text)) {
    const actions = attempt(() => lexActions(text, engine));
    if (actions instanceof SourceError) return true;
    if (actions.some((action) => NAMES_EXPR.test(action.code) && isUnsafe(action))) return true;
  }
  if (!/rule|alert/i.test(text) || !/\b(?:range|for)\s+\$?\w+\s*,/.test(text)) return false;
  const template = attempt(() => parseTemplate(text, engine));
  return !(template instanceof SourceError) && usesOfEveryField(template).some(isUnsafe);
}

/** A condition writes nothing. `with` and an assignment pass the value on under another name. */
function passesValueOn({ code, keyword, text }: Action): boolean {
  const isCondition = keyword === "if" || keyword === "elif" || /^else\s+if\b/.test(code);
  const isComment = code.startsWith("/*") || text.startsWith("{#");
  return !isCondition && !isComment;
}

/** A block that gives a name to a value: a loop to its item, and Go's `with` to its subject. */
interface Scope {
  /** Go's dot also stands for the value of the innermost scope. */
  readonly name: string;
  readonly holds: "rule" | "field" | "other";
}

/** Gives the key, the name and the subject of `range $key, $name := .` and `for key, name in rule`. */
const LOOP = /^(?:range|for)\s+(?:(?:(\$?\w+)\s*,\s*)?(\$?\w+)(?:\s*:=|\s+in\b))?\s*([^]*)$/;
/** What a loop goes over, without the calls that only choose or sort its items. */
const SUBJECT = /^\(?(?:(?:omit|pick)\s+)?([\w$.]*?)(?:\.(?:iter)?items\(\))?(?:[\s|)]|$)/;

/** The actions that name the value in a loop over the fields of a rule, one of which is `expr`. */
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
    // A loop over a field takes it for labels or annotations.
    if (!isOfLoop && names.some((name) => valueOf(name) === "field")) uses.push(action);
    if (!block || !(isOfLoop || block.open.keyword === "with")) continue;
    if (action === block.open) scopes.push(scopeOf(action));
    if (action === block.close) scopes.pop();
  }
  return uses;
}
