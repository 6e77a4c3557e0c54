import type { Argument, Expr, Filter, Operation, Step } from "../../../languages/jinja/tree.js";
import type { Shaped } from "../tracing/insertion.js";
import {
  ANY_KEY,
  canBeText,
  keyOf,
  mappingWithAnyKey,
  memberOf,
  withFields,
} from "../tracing/members.js";
import { ANY_STRING, UNKNOWN, type Pattern } from "../tracing/patterns.js";
import type { Location } from "../tracing/trace.js";
import {
  anyMemberOf,
  anyOf,
  holdsQuery,
  listOf,
  mappingOf,
  NO_QUERY,
  type Value,
} from "../value.js";
import {
  applyFilter,
  applyMethod,
  atPath,
  itemsOf,
  TESTS_OF_TYPE,
  type EvaluatedArgument,
} from "./filters.js";
import { bindingOf, extended, type Binding, type Scope, type World } from "./scope.js";
import { lookupIn, patternsOf } from "./strings.js";
import { TABLE_OF_VARIABLES } from "./variables.js";

type Chain = Extract<Expr, { kind: "chain" }>;
/** The value of the start of a chain, and the number of the chain's steps that it stands for. */
type Head = readonly [value: Shaped, steps: number];

export interface Context {
  readonly world: World;
  readonly scope: Scope;
  readonly at: Location;
  /** Adds to a variable of the template. Returns false if other variables could share its value. */
  readonly mutate?: (name: string, value: Value) => boolean;
  /** This is the body of the `{% call %}` block whose expression is being evaluated. */
  readonly caller?: Binding;
}

const stringKeyOf = (step: Step | undefined): string | undefined =>
  step?.kind === "index" && step.key.kind === "string" ? step.key.value : undefined;

const isEmptyLiteral = (expr: Expr): boolean =>
  (expr.kind === "list" && expr.items.length === 0) ||
  (expr.kind === "dict" && expr.entries.length === 0) ||
  (expr.kind === "string" && expr.value === "") ||
  (expr.kind === "name" && /^(?:none|omit|true|false)$/i.test(expr.name));

/** Computes where the result of a Jinja expression holds queries, and reports each unsafe use of one. */
export class Evaluator {
  constructor(private readonly context: Context) {}

  evaluate(expr: Expr): Shaped {
    switch (expr.kind) {
      case "string":
      case "number":
        return NO_QUERY;
      case "name":
        return this.context.scope(expr.name).value;
      case "list":
        return listOf(anyOf(this.evaluateEach(expr.items)));
      case "dict":
        return mappingOf(expr.entries.map(([key, value]) => this.entry(key, value)));
      case "choice":
        this.evaluateEach(expr.conditions);
        return anyOf(this.evaluateEach(expr.results));
      case "chain":
        return this.chain(expr);
      default:
        return this.operation(expr);
    }
  }

  filter(subject: Shaped, filter: Filter): Shaped {
    const args = this.arguments(filter.args);
    const values = args.map(({ value }) => value);
    if (filter.kind === "test" && TESTS_OF_TYPE.has(filter.name)) return NO_QUERY;
    const result = filter.kind === "filter" ? applyFilter(filter.name, subject, args) : undefined;
    return result ?? this.refuse([subject, ...values], `passes the rules to ${filter.name}`);
  }

  /** Describes the items of a loop over this value. */
  itemsOf(collection: Value): Value {
    return canBeText(collection)
      ? this.refuse([collection], "loops over the text of the rules")
      : itemsOf(collection);
  }

  private evaluateEach(exprs: readonly Expr[]): Shaped[] {
    return exprs.map((expr) => this.evaluate(expr));
  }

  private patternsOf(expr: Expr | undefined): readonly Pattern[] {
    return expr ? patternsOf(expr, this.context.scope) : ANY_STRING;
  }

  private refuse(values: readonly Value[], reason: string): Value {
    return this.context.world.trace.refuse(values, this.context.at, reason);
  }

  private arguments(args: readonly Argument[]): EvaluatedArgument[] {
    return args.map(({ name, value }) => {
      return { name, value: this.evaluate(value), patterns: () => this.patternsOf(value) };
    });
  }

  private entry(key: Expr, value: Expr): [string, Value] {
    this.refuse([this.evaluate(key)], "uses a query as a key");
    const field = this.evaluate(value);
    return [holdsQuery(field) ? keyOf(this.patternsOf(key)) : ANY_KEY, field];
  }

  private operation({ kind, operands, operators }: Operation): Value {
    const values = this.evaluateEach(operands);
    const all = anyOf(values);
    if (kind === "not") return NO_QUERY;
    if (kind === "logic") return all;
    const [operator = ""] = operators;
    if (kind === "arithmetic") {
      const joinsLists = operators.every((each) => each === "+") && !canBeText(all);
      return joinsLists ? all : this.refuse(values, "joins the rules with other text");
    }
    const [left = NO_QUERY, right = NO_QUERY] = values;
    const isSafe = operator.endsWith("in")
      ? !holdsQuery(left) && !canBeText(right) && !canBeText(right.items ?? NO_QUERY)
      : operands.some(isEmptyLiteral);
    if (isSafe && operands.length === 2) return NO_QUERY;
    return this.refuse(values, `compares the text of the rules with "${operator}"`);
  }

  private chain(chain: Chain): Shaped {
    const { steps } = chain;
    let [value, next] = this.headOf(chain);
    for (let step = steps[next]; step; step = steps[++next]) {
      const following = steps[next + 1];
      const method = stringKeyOf(step);
      if (method !== undefined && following?.kind === "call") {
        value = this.method(value, method, this.arguments(following.args), {
          ...chain,
          steps: steps.slice(0, next),
        });
        next++;
      } else {
        value = this.step(value, step);
      }
    }
    return value;
  }

  private step(subject: Shaped, step: Step): Shaped {
    if (step.kind === "filter" || step.kind === "test") return this.filter(subject, step);
    if (step.kind === "call") {
      const values = this.arguments(step.args).map(({ value }) => value);
      return this.refuse([subject, ...values], "passes the rules to an unknown function");
    }
    const keys = step.kind === "index" ? [step.key] : "bounds" in step ? step.bounds : [];
    this.refuse(this.evaluateEach(keys), "uses a query as a key");
    if (canBeText(subject)) return this.refuse([subject], "takes a part of the text of the rules");
    if (step.kind !== "index" || !holdsQuery(subject)) return subject;
    return memberOf(subject, this.patternsOf(step.key));
  }

  private method(
    subject: Shaped,
    name: string,
    args: EvaluatedArgument[],
    receiver: Chain,
  ): Shaped {
    const values = args.map(({ value }) => value);
    const added = addedBy(name, args);
    if (added && (!holdsQuery(added) || this.mutate(receiver, added))) return NO_QUERY;
    return (
      applyMethod(name, subject, args) ??
      this.refuse([subject, ...values], `passes the rules to ${name}`)
    );
  }

  /** Adds a value to the list or mapping at a path such as `result.rules`. Returns false if it cannot. */
  private mutate({ subject, steps }: Chain, added: Value): boolean {
    if (subject.kind !== "name" || steps.some(({ kind }) => kind !== "index")) return false;
    const whole = steps.reduceRight((inner, step) => {
      const key = stringKeyOf(step);
      return key === undefined
        ? anyOf([listOf(inner), mappingWithAnyKey(inner)])
        : mappingOf([[key, inner]]);
    }, added);
    return this.context.mutate?.(subject.name, whole) ?? false;
  }

  /** Evaluates the start of a chain, where a name can be a macro, a lookup or a table of all variables. */
  private headOf({ subject, steps }: Chain): Head {
    if (subject.kind !== "name") return [this.evaluate(subject), 0];
    const { scope, at, caller } = this.context;
    const [first] = steps;
    const lookup = lookupIn(subject, first);
    if (lookup && first?.kind === "call") {
      const found = this.lookup(lookup.plugin, lookup.terms, first.args);
      return [lookup.isList ? listOf(found) : found, 1];
    }
    const { members } = scope(subject.name);
    const binding = members ? members(stringKeyOf(first) ?? "") : scope(subject.name);
    const used = members ? 1 : 0;
    const call = steps[used];
    if (binding.call && call?.kind === "call")
      return [binding.call(this.arguments(call.args), at, caller), used + 1];
    if (call?.kind === "call" && /^(?:dict|namespace)$/.test(subject.name))
      return [mappingFrom(this.arguments(call.args)), 1];
    return (
      this.variableIn(subject.name, steps) ??
      this.saltCall(subject.name, steps) ?? [binding.value, used]
    );
  }

  /** Reads `vars.rules`, `hostvars[host]["rules"]` or `pillar.get("prometheus:rules", [])`. */
  private variableIn(table: string, steps: readonly Step[]): Head | undefined {
    if (!TABLE_OF_VARIABLES.test(table)) return undefined;
    const used = table === "hostvars" ? 1 : 0;
    const [key, call] = steps.slice(used);
    if (stringKeyOf(key) === "get" && call?.kind === "call")
      return [this.variableAtPath(call.args), used + 2];
    if (key?.kind !== "index" || call?.kind === "call") return undefined;
    return [this.context.world.variableNamed(this.patternsOf(key.key), this.context.at), used + 1];
  }

  private variableAtPath([path, ...others]: readonly Argument[]): Value {
    const { world, at } = this.context;
    const found = this.patternsOf(path?.value).map((pattern) => {
      const [name = "", ...keys] = pattern.split(":");
      const variable = world.variableNamed([name], at);
      return keys.length === 0 ? variable : atPath(variable, [keys.join(":")], ":");
    });
    return anyOf([...found, ...this.arguments(others).map(({ value }) => value)]);
  }

  /** Reads a call of one of Salt's functions, written as `salt["pillar.get"](…)` or `salt.pillar.get(…)`. */
  private saltCall(name: string, steps: readonly Step[]): Head | undefined {
    const index = steps.findIndex(({ kind }) => kind === "call");
    const call = steps[index];
    if (name !== "salt" || call?.kind !== "call") return undefined;
    const callee = steps.slice(0, index).map(stringKeyOf).join(".");
    if (callee === "pillar.get" || callee === "config.get")
      return [this.variableAtPath(call.args), index + 1];
    const { world, at } = this.context;
    if (callee === "cp.get_file_str")
      return [world.read(this.patternsOf(call.args[0]?.value), at), index + 1];
    if (!/^(?:grains\.filter_by|slsutil\.(?:merge|update)|defaults\.merge)$/.test(callee))
      return undefined;
    const values = this.arguments(call.args).map(({ value }) => value);
    const chosen =
      callee === "grains.filter_by" ? anyMemberOf(values.shift() ?? NO_QUERY) : NO_QUERY;
    return [anyOf([chosen, ...values]), index + 1];
  }

  private lookup(plugin: string, terms: readonly Expr[], args: readonly Argument[]): Value {
    const { world, scope, at } = this.context;
    const names = (): readonly Pattern[] => terms.flatMap((term) => this.patternsOf(term));
    const evaluated = this.arguments(args);
    const values = evaluated.map(({ value }) => value);
    if (plugin === "file" || plugin === "unvault") return world.read(names(), at);
    if (plugin === "vars") return anyOf([world.variableNamed(names(), at), ...values]);
    if (plugin === "merge_variables")
      return anyOf([world.variableNamed(names().map(namesMatching), at), ...values]);
    if (plugin === "dict") return mappingOf([["value", anyMemberOf(anyOf(values))]]);
    if (plugin !== "template")
      return this.refuse(values, `passes the rules to the lookup ${plugin}`);
    const variables = evaluated.find(({ name }) => name === "template_vars")?.value.fields ?? [];
    const bindings = new Map([...variables].map(([name, value]) => [name, bindingOf(name, value)]));
    return world.render(names(), extended(scope, bindings), at);
  }
}

/** Widens a regular expression to a pattern of names: `^.+_alerts$` matches any name with `_alerts` in it. */
function namesMatching(expression: Pattern): Pattern {
  const word = /^\^?(?:\.[*+])?(\w+)(?:\.[*+])?\$?$/.exec(expression)?.[1];
  return word ? `*${word}*` : UNKNOWN;
}

/** Describes `dict(other, name=value)`, whose positional argument is a mapping or a list of pairs. */
function mappingFrom(args: readonly EvaluatedArgument[]): Value {
  const parts = args.map(({ name, value }) => {
    if (name !== undefined && name !== "**") return mappingOf([[name, value]]);
    return anyOf([
      withFields(value, () => true),
      mappingWithAnyKey(itemsOf(value.items ?? NO_QUERY)),
    ]);
  });
  return anyOf(parts);
}

/** Describes what a method such as `append` adds to its receiver. Other methods give undefined. */
function addedBy(method: string, args: readonly EvaluatedArgument[]): Value | undefined {
  const all = anyOf(args.map(({ value }) => value));
  if (method === "append" || method === "insert") return listOf(all);
  if (method === "extend") return all;
  return method === "update" ? mappingFrom(args) : undefined;
}
