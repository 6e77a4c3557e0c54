import type {
  Call,
  Expr,
  For,
  Loop,
  Operation,
  Part,
  Step,
  Template,
} from "../../../languages/terraform/tree.js";
import { insertionProblem, withShape, type Shaped } from "../tracing/insertion.js";
import {
  canBeText,
  keyOf,
  mappingWithAnyKey,
  memberOf,
  UNKNOWN_SHAPE,
} from "../tracing/members.js";
import { ANY_STRING, type Pattern } from "../tracing/patterns.js";
import type { Location, Source } from "../tracing/trace.js";
import {
  anyMemberOf,
  anyOf,
  holdsQuery,
  listOf,
  mappingOf,
  NO_QUERY,
  textOf,
  type Value,
} from "../value.js";
import { applyFunction } from "./functions.js";
import { extended, type Binding, type Scope, type World } from "./scope.js";
import { patternsOf, resolveAddress } from "./strings.js";

const isEmptyLiteral = (expr: Expr): boolean =>
  (expr.kind === "name" && expr.name === "null") ||
  (expr.kind === "template" && expr.text === "") ||
  (expr.kind === "list" && expr.items.length === 0) ||
  (expr.kind === "object" && expr.members.length === 0);

/** Computes where the result of a Terraform expression holds queries, and reports each unsafe use of one. */
export class Evaluator {
  constructor(
    private readonly world: World,
    private readonly source: Source,
    private readonly scope: Scope,
  ) {}

  /** `offset` is the place to report for the parts of the expression that have none of their own. */
  evaluate(expr: Expr, offset: number): Shaped {
    const evaluateEach = (exprs: readonly Expr[]): Shaped[] =>
      exprs.map((each) => this.evaluate(each, offset));
    switch (expr.kind) {
      case "number":
        return NO_QUERY;
      case "name":
        return this.scope(expr.name)?.value ?? NO_QUERY;
      case "list":
        return listOf(anyOf(evaluateEach(expr.items)));
      case "object":
        return mappingOf(expr.members.map(([key, value]) => this.member(key, value, offset)));
      case "choice":
        evaluateEach(expr.conditions);
        return anyOf(evaluateEach(expr.results));
      case "chain": {
        const { subject, steps } = expr;
        if (subject.kind !== "name")
          return this.follow(this.evaluate(subject, offset), steps, offset);
        const [binding, rest] = resolveAddress(subject.name, steps, this.scope);
        return this.follow(binding?.value ?? NO_QUERY, rest, offset);
      }
      case "operation":
        return this.operation(expr);
      case "call":
        return this.call(expr);
      case "for":
        return this.collect(expr);
      case "template":
        return this.template(expr);
    }
  }

  /** Returns the bindings of the key and the item of a loop over a collection. */
  bindingsFor(collection: Expr, offset: number): { key: Binding; item: Binding } {
    const value = this.evaluate(collection, offset);
    const patterns = (): readonly Pattern[] => patternsOf(collection, this.scope);
    // The keys of a set, such as the result of `fileset`, are its items. "0" stands for a list's indices.
    const keys = (): readonly Pattern[] => (holdsQuery(value) ? ANY_STRING : [...patterns(), "0"]);
    const key = { value: NO_QUERY, patterns: keys };
    return { key, item: { value: anyMemberOf(value), patterns } };
  }

  private at(offset: number): Location {
    return { source: this.source, offset };
  }

  private refuse(values: readonly Value[], offset: number, reason: string): Value {
    return this.world.trace.refuse(values, this.at(offset), reason);
  }

  private checkKey(key: Expr, offset: number): void {
    this.refuse([this.evaluate(key, offset)], offset, "uses a query as a key");
  }

  private member(key: Expr, value: Expr, offset: number): [string, Value] {
    this.checkKey(key, offset);
    const field = this.evaluate(value, offset);
    return [holdsQuery(field) ? keyOf(patternsOf(key, this.scope)) : "", field];
  }

  private follow(subject: Shaped, steps: readonly Step[], offset: number): Shaped {
    let value = subject;
    let hasSplat = false;
    for (const step of steps) {
      if (step.kind === "index") this.checkKey(step.key, offset);
      if (!holdsQuery(value)) continue;
      if (canBeText(value))
        return this.refuse([value], offset, "takes a part of the text of the rules");
      hasSplat ||= step.kind === "splat";
      value =
        step.kind === "splat"
          ? (value.items ?? value)
          : memberOf(value, patternsOf(step.key, this.scope));
    }
    return hasSplat ? listOf(value) : value;
  }

  private operation({ operands, operators, start }: Operation): Value {
    for (const [index, operand] of operands.entries()) {
      const isEmptinessTest = (operator: string | undefined, other: Expr | undefined): boolean =>
        (operator === "==" || operator === "!=") && other !== undefined && isEmptyLiteral(other);
      const value = this.evaluate(operand, start);
      const isSafe =
        isEmptinessTest(operators[index], operands[index + 1]) ||
        isEmptinessTest(operators[index - 1], operands[index - 1]);
      if (!isSafe) this.refuse([value], start, "compares the text of the rules");
    }
    return NO_QUERY;
  }

  private call({ name, args, expandsLast, start }: Call): Shaped {
    const values = args.map((arg) => this.evaluate(arg, start));
    if (expandsLast) values.push(anyMemberOf(values.pop() ?? NO_QUERY));
    const patternsAt = (index: number): readonly Pattern[] => patternsOf(args[index], this.scope);
    if (name === "file") return this.world.read(patternsAt(0));
    if (name === "filebase64")
      return withShape(this.world.read(patternsAt(0)), { isEscaped: true });
    if (name === "templatefile")
      return this.world.render(patternsAt(0), values[1] ?? NO_QUERY, this.at(start));
    return (
      applyFunction(name, values, patternsAt) ??
      this.refuse(values, start, `passes the rules to ${name}`)
    );
  }

  private inside({ keyName, itemName, collection, start }: Loop): Evaluator {
    const { key, item } = this.bindingsFor(collection, start);
    const bindings = new Map([[itemName, item]]);
    if (keyName !== undefined) bindings.set(keyName, key);
    return new Evaluator(this.world, this.source, extended(this.scope, bindings));
  }

  private collect({ loop, key, value, groups, condition }: For): Value {
    const inner = this.inside(loop);
    if (condition) inner.evaluate(condition, loop.start);
    const item = inner.evaluate(value, loop.start);
    if (!key) return listOf(item);
    inner.checkKey(key, loop.start);
    return mappingWithAnyKey(groups ? listOf(item) : item);
  }

  private template(template: Template): Shaped {
    const { text, form, parts, start } = template;
    const [first] = parts;
    // A template that is one `${…}` and nothing else yields the value itself, and not its text.
    const isOneAction = first?.kind === "output" && first.start === 0 && first.end === text.length;
    if (isOneAction) return this.evaluate(first.value, start);
    const margin = form === "indented heredoc" ? marginOf(text) : 0;
    return this.write(parts, template, margin);
  }

  private write(parts: readonly Part[], template: Template, margin: number): Value {
    const texts = parts.map((part) => {
      const offset = template.start + part.start;
      if (part.kind === "for") return this.inside(part.loop).write(part.body, template, margin);
      if (part.kind === "if") {
        this.evaluate(part.condition, offset);
        return this.write(part.body, template, margin);
      }
      const value = this.evaluate(part.value, offset);
      if (!holdsQuery(value)) return NO_QUERY;
      const problem = insertionProblem(value, template.text, part, margin);
      return problem ? this.refuse([value], offset, problem) : textOf(UNKNOWN_SHAPE);
    });
    return anyOf(texts);
  }
}

/** Returns the number of spaces that `<<-` removes from each line of a heredoc. */
function marginOf(text: string): number {
  const indents = text.split("\n").map((line) => line.search(/\S/));
  return indents.reduce(
    (least, indent) => (indent < 0 ? least : Math.min(least, indent)),
    Infinity,
  );
}
