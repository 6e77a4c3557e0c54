import type { Expr, Loop, Step, Template } from "../../../languages/terraform/tree.js";
import {
  alternatives,
  ANY_STRING,
  concatenated,
  unknownStringIn,
  type Pattern,
} from "../tracing/patterns.js";
import { NO_QUERY } from "../value.js";
import { extended, type Binding, type Scope } from "./scope.js";

const KEEPS_STRINGS =
  /^(?:toset|tolist|sort|distinct|flatten|concat|setunion|try|coalesce|abspath|pathexpand|find_in_parent_folders)$/;

export const keyTextOf = (step: Step | undefined): string | undefined =>
  step?.kind === "index" && step.key.kind === "template" && step.key.parts.length === 0
    ? step.key.text
    : undefined;

/** Resolves the shortest address that starts a chain, such as `local.rules`. Returns the steps after it. */
export function resolveAddress(
  name: string,
  steps: readonly Step[],
  scope: Scope,
): [Binding | undefined, readonly Step[]] {
  let address = name;
  for (let used = 0; ; used++) {
    const binding = scope(address);
    const key = keyTextOf(steps[used]);
    if (binding || key === undefined) return [binding, steps.slice(used)];
    address += `.${key}`;
  }
}

/** Returns the strings that an expression, or each item of it, can be. */
export function patternsOf(expr: Expr | undefined, scope: Scope): readonly Pattern[] {
  const ofAny = (exprs: readonly Expr[]): readonly Pattern[] =>
    alternatives(exprs.flatMap((each) => patternsOf(each, scope)));
  switch (expr?.kind) {
    case "number":
      return [String(expr.value)];
    case "name":
      return scope(expr.name)?.patterns() ?? ANY_STRING;
    case "template":
      return patternsOfTemplate(expr, scope);
    case "list":
      return ofAny(expr.items);
    case "choice":
      return ofAny(expr.results);
    case "for": {
      // A loop over the resulting map can build a path from its keys as well as from its values.
      const inner = withLoopStrings(expr.loop, scope);
      const parts = expr.key ? [expr.key, expr.value] : [expr.value];
      return alternatives(parts.flatMap((part) => patternsOf(part, inner)));
    }
    case "call": {
      const [first, second] = expr.args;
      if (expr.name === "fileset") return patternsOf(second, scope);
      if (expr.name === "format") return patternsOfFormat(first, expr.args.slice(1), scope);
      return KEEPS_STRINGS.test(expr.name) ? ofAny(expr.args) : ANY_STRING;
    }
    case "chain": {
      if (expr.subject.kind !== "name")
        return expr.steps.length === 0 ? patternsOf(expr.subject, scope) : ANY_STRING;
      const [binding, rest] = resolveAddress(expr.subject.name, expr.steps, scope);
      return binding && rest.length === 0
        ? binding.patterns()
        : unknownStringIn(keyTextOf(rest.at(-1)) ?? "");
    }
    default:
      return ANY_STRING;
  }
}

function withLoopStrings({ itemName, collection }: Loop, scope: Scope): Scope {
  const item = { value: NO_QUERY, patterns: () => patternsOf(collection, scope) };
  return extended(scope, new Map([[itemName, item]]));
}

function patternsOfTemplate({ text, parts }: Template, scope: Scope): readonly Pattern[] {
  const pieces: (readonly Pattern[])[] = [];
  let end = 0;
  for (const part of parts) {
    if (part.kind !== "output") return ANY_STRING;
    pieces.push([text.slice(end, part.start)], patternsOf(part.value, scope));
    end = part.end;
  }
  return concatenated([...pieces, [text.slice(end)]]);
}

function patternsOfFormat(
  format: Expr | undefined,
  args: readonly Expr[],
  scope: Scope,
): readonly Pattern[] {
  if (format?.kind !== "template" || format.parts.length > 0) return ANY_STRING;
  const [start = "", ...others] = format.text.split(/%[^a-z]*[a-z]/);
  return concatenated([
    [start],
    ...others.flatMap((text, index) => [patternsOf(args[index], scope), [text]]),
  ]);
}
