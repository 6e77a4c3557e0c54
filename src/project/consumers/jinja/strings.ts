import type { Expr, Statement, Step } from "../../../languages/jinja/tree.js";
import {
  alternatives,
  ANY_STRING,
  concatenated,
  UNKNOWN,
  unknownStringIn,
  type Pattern,
} from "../tracing/patterns.js";
import type { Scope } from "./scope.js";

const KEEPS_STRINGS =
  /^(?:list|sort|unique|flatten|first|last|string|trim|realpath|expanduser|fileglob|mandatory|int)$/;
const LOOKUP_FUNCTIONS = ["lookup", "query", "q"];

/** Returns the plugin's name and its terms for a call such as `lookup("ansible.builtin.file", path)`. */
export function lookupIn(
  subject: Expr,
  step: Step | undefined,
): { plugin: string; terms: Expr[]; isList: boolean } | undefined {
  if (subject.kind !== "name" || !LOOKUP_FUNCTIONS.includes(subject.name) || step?.kind !== "call")
    return undefined;
  const [plugin, ...terms] = step.args.filter(({ name }) => !name).map(({ value }) => value);
  if (plugin?.kind !== "string") return undefined;
  const isList = subject.name !== "lookup" || step.args.some(({ name }) => name === "wantlist");
  return { plugin: plugin.value.split(".").at(-1) ?? "", terms, isList };
}

/** Returns the strings that an expression, or each item of it, can be. */
export function patternsOf(expr: Expr, scope: Scope): readonly Pattern[] {
  const ofEach = (exprs: readonly Expr[]): (readonly Pattern[])[] =>
    exprs.map((each) => patternsOf(each, scope));
  switch (expr.kind) {
    case "string":
    case "number":
      return [String(expr.value)];
    case "name":
      return /^(?:true|false)$/i.test(expr.name) ? [expr.name] : scope(expr.name).patterns();
    case "list":
      return alternatives(ofEach(expr.items).flat());
    case "choice":
      return alternatives(ofEach(expr.results).flat());
    case "arithmetic": {
      if (expr.operands.some(({ kind }) => kind === "list"))
        return alternatives(ofEach(expr.operands).flat());
      const joinsStrings = expr.operands.some(({ kind }) => kind === "string");
      const isJoin = expr.operators.every((each) => each === "~" || (each === "+" && joinsStrings));
      return isJoin ? concatenated(ofEach(expr.operands)) : ANY_STRING;
    }
    case "chain": {
      const lookup = lookupIn(expr.subject, expr.steps[0]);
      const findsFiles = lookup?.plugin === "fileglob" || lookup?.plugin === "first_found";
      const start = findsFiles
        ? alternatives(ofEach(lookup.terms).flat())
        : patternsOf(expr.subject, scope);
      const steps = expr.steps.slice(findsFiles ? 1 : 0);
      return steps.reduce((patterns, step) => afterStep(patterns, step, scope), start);
    }
    default:
      return ANY_STRING;
  }
}

function afterStep(patterns: readonly Pattern[], step: Step, scope: Scope): readonly Pattern[] {
  if (step.kind === "filter") {
    const [first] = step.args;
    const applied =
      step.name === "map" && first?.value.kind === "string" ? first.value.value : step.name;
    if (KEEPS_STRINGS.test(applied.split(".").at(-1) ?? "")) return patterns;
    if (first && (step.name === "default" || step.name === "d"))
      return alternatives([...patterns, ...patternsOf(first.value, scope)]);
  }
  const key = step.kind === "index" && step.key.kind === "string" ? step.key.value : "";
  return unknownStringIn(/file|path|src/.test(key) ? key : "");
}

/** Returns the strings that a template such as `{{ role_path }}/files/*.yml` can render. */
export function patternsOfTemplate(
  text: string,
  statements: readonly Statement[],
  scope: Scope,
): readonly Pattern[] {
  const parts: (readonly Pattern[])[] = [];
  let end = 0;
  for (const statement of statements) {
    if (statement.kind !== "output") return [UNKNOWN];
    parts.push([text.slice(end, statement.start)], patternsOf(statement.value, scope));
    end = statement.end;
  }
  return concatenated([...parts, [text.slice(end).trimEnd()]]);
}
