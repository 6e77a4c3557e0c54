import type { Location } from "../tracing/trace.js";
import type { Value } from "../value.js";
import type { Scope, World } from "./scope.js";

/** An action that is never closed is taken to end at the next action, or at the end of the text. */
const ACTION = /\{[{%][^]*?(?:[%}]\}|(?=\{[{%])|$)/g;
/** This matches a variable but not an attribute, except in Salt's `pillar.rules` and the like. */
const VARIABLE = /(?<![\w.$])[A-Za-z_]\w*|(?<=(?:pillar|vars|\])\.)\w+/g;

const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g;
/** This matches Go's `$value`, `.Values`, raw strings, comments and keywords, which Jinja cannot run. */
const GO_SYNTAX =
  /[$`]|[\s({-]\.[A-Za-z]|^\{\{-?\s*(?:\/\*|(?:if|range|with|define|template|include|block|printf)\s+[^\s|(])/;

/** Charts and alert templates use `{{ }}` too. Their words are not the names of Jinja's variables. */
const isGoAction = (action: string): boolean =>
  action.startsWith("{{") && GO_SYNTAX.test(action.replace(STRING, '""'));

/** Reports a text that is not valid Jinja if its actions name a variable that holds the rules. */
export function refuseUnparsed({ trace }: World, text: string, scope: Scope, at: Location): Value {
  const actions = (text.match(ACTION) ?? []).filter((action) => !isGoAction(action));
  const names = new Set(actions.join(" ").match(VARIABLE));
  const values = [...names].map((name) => scope(name).value);
  return trace.refuse(values, at, "cannot be parsed, and names a variable that holds the rules");
}
