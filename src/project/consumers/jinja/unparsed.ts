import type { Location } from "../tracing/trace.js";
import type { Value } from "../value.js";
import type { Scope, World } from "./scope.js";

/** An action that is never closed is taken to end at the next action, or at the end of the text. */
const ACTION = /\{[{%][^]*?(?:[%}]\}|(?=\{[{%])|$)/g;
/** This skips the `.Values.rules` and `$rules` of Go's templates, but not Salt's `pillar.rules`. */
const VARIABLE = /(?<![\w.$])[A-Za-z_]\w*|(?<=(?:pillar|vars|\])\.)\w+/g;

/** Reports a text that is not valid Jinja if its actions name a variable that holds the rules. */
export function refuseUnparsed({ trace }: World, text: string, scope: Scope, at: Location): Value {
  const names = new Set(text.match(ACTION)?.join(" ").match(VARIABLE));
  const values = [...names].map((name) => scope(name).value);
  return trace.refuse(values, at, "cannot be parsed, and names a variable that holds the rules");
}
