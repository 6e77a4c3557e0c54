import type { Expr, Parameter, Statement } from "../../../languages/jinja/tree.js";
import { once } from "../../../text/once.js";
import { insertionProblem, type Shaped } from "../tracing/insertion.js";
import { canBeText, memberOf, UNKNOWN_SHAPE } from "../tracing/members.js";
import type { Location } from "../tracing/trace.js";
import { anyOf, either, holdsQuery, mappingOf, NO_QUERY, textOf, type Value } from "../value.js";
import { Evaluator } from "./evaluate.js";
import type { EvaluatedArgument } from "./filters.js";
import { saltVariablesAt } from "./salt.js";
import { bindingOf, extended, type Binding, type Scope, type World } from "./scope.js";
import { patternsOf } from "./strings.js";

/** A template is a whole file, or one string of Ansible's YAML. */
export interface Template {
  readonly text: string;
  /** Returns the place in the file of an offset in `text`. */
  readonly locate: (offset: number) => Location;
  /** This is true for a string that has no text outside of its actions, and so can yield a list or a mapping. */
  readonly yieldsData: boolean;
}

type Of<Kind> = Extract<Statement, { kind: Kind }>;

/** Returns true for an expression that makes a new list or mapping, which no other variable shares. */
const isFresh = (expr: Expr): boolean =>
  expr.kind === "list" ||
  expr.kind === "dict" ||
  (expr.kind === "chain" &&
    expr.subject.kind === "name" &&
    /^(?:dict|namespace)$/.test(expr.subject.name));

/** Follows the rules through the statements of one template. */
export class Renderer {
  /** This becomes true when a variable of the template holds the rules, which an importer could read. */
  holdsRules = false;

  /** These are the template's macros and imports, and the strings that its `set` tags assign. */
  private readonly declared = new Map<string, Binding>();
  private readonly freshNames = new Set<string>();
  private readonly activeMacros = new Set<Statement>();
  private readonly keyPrefix: string;

  constructor(
    private readonly world: World,
    private readonly template: Template,
  ) {
    const { source, offset } = template.locate(0);
    this.keyPrefix = `${source.path}:${offset}:`;
  }

  /** Adds the template's own variables to a scope. Each holds whatever any `set` tag assigns to it. */
  withOwnVariables(scope: Scope): Scope {
    return (name) => {
      const outer = scope(name);
      const binding = this.declared.get(name) ?? outer;
      return {
        ...binding,
        value: either(this.world.trace.get(this.keyPrefix + name), outer.value),
      };
    };
  }

  /** Describes the text that the statements write. */
  render(statements: readonly Statement[], scope: Scope): Shaped {
    return anyOf(statements.map((statement) => this.execute(statement, scope)));
  }

  private evaluatorAt(statement: Statement, scope: Scope, caller?: Binding): Evaluator {
    const at = this.template.locate(statement.start);
    const mutate = (name: string, value: Value): boolean => {
      this.world.trace.assign(this.keyPrefix + name, value, at);
      return this.freshNames.has(name);
    };
    return new Evaluator({
      world: this.world,
      scope: this.withOwnVariables(scope),
      at,
      mutate,
      ...(caller && { caller }),
    });
  }

  private execute(statement: Statement, scope: Scope): Shaped {
    const evaluator = this.evaluatorAt(statement, scope);
    const { body, branches } = statement;
    switch (statement.kind) {
      case "output":
        return this.write(evaluator.evaluate(statement.value), statement);
      case "condition":
        evaluator.evaluate(statement.condition);
        return this.render([...body, ...branches], scope);
      case "group":
        return this.render(body, scope);
      case "for":
        return either(this.loop(statement, scope), this.render(branches, scope));
      case "with":
        return this.render(body, this.withParameters(statement.parameters, [], statement, scope));
      case "filter":
      case "capture": {
        const text = statement.filters.reduce(
          (subject, filter) => evaluator.filter(subject, filter),
          this.render(body, scope),
        );
        if (statement.kind === "filter") return this.write(text, statement);
        this.assign(statement.name, text, statement);
        return NO_QUERY;
      }
      case "call": {
        const caller = this.macroOf(statement, scope);
        return this.write(
          this.evaluatorAt(statement, scope, caller).evaluate(statement.callee),
          statement,
        );
      }
      case "include": {
        const visible = this.withOwnVariables(scope);
        const at = this.template.locate(statement.start);
        return this.write(
          this.world.render(patternsOf(statement.path, visible), visible, at),
          statement,
        );
      }
      default:
        this.declare(statement, scope, evaluator);
        return NO_QUERY;
    }
  }

  private declare(
    statement: Of<"set" | "do" | "macro" | "import" | "from">,
    scope: Scope,
    evaluator: Evaluator,
  ): void {
    if (statement.kind === "do") evaluator.evaluate(statement.value);
    else if (statement.kind === "set")
      this.set(statement, scope, evaluator.evaluate(statement.value));
    else if (statement.kind === "macro") {
      const macro = this.macroOf(statement, scope);
      this.declared.set(statement.name, macro);
      // The body can read the rules from a global variable, whoever calls the macro.
      macro.call?.([], this.template.locate(statement.start));
    } else this.import(statement, this.withOwnVariables(scope));
  }

  private write(value: Shaped, statement: Statement): Shaped {
    if (!holdsQuery(value)) return NO_QUERY;
    if (this.template.yieldsData) return value;
    const at = this.template.locate(statement.start);
    const problem = insertionProblem(value, this.template.text, statement);
    if (problem) return this.world.trace.refuse([value], at, problem);
    for (const [name, data] of saltVariablesAt(at, value.parsed ?? value))
      this.world.define(name, data, at);
    return textOf(UNKNOWN_SHAPE);
  }

  private assign(name: string, value: Value, statement: Statement): void {
    this.holdsRules ||= holdsQuery(value);
    this.world.trace.assign(this.keyPrefix + name, value, this.template.locate(statement.start));
  }

  private set(statement: Of<"set">, scope: Scope, value: Shaped): void {
    for (const [target, part] of unpacked(statement.targets, value)) {
      const [name = "", attribute] = target.split(".");
      this.assign(name, attribute ? mappingOf([[attribute, part]]) : part, statement);
      if (attribute) continue;
      if (isFresh(statement.value)) this.freshNames.add(name);
      // A variable that is set twice can have either value, so nothing is known of its text.
      const isKnown = statement.targets.length === 1 && !this.declared.has(name);
      const binding = bindingOf(name);
      this.declared.set(name, binding);
      if (isKnown)
        this.declared.set(name, {
          ...binding,
          patterns: this.lazyPatterns(name, statement.value, scope),
        });
    }
  }

  /** Working out a string can parse many files, so it waits until a path or a key needs the string. */
  private lazyPatterns(name: string, expr: Expr, scope: Scope): Binding["patterns"] {
    const earlier = new Map(this.declared);
    earlier.delete(name);
    return once(() => patternsOf(expr, extended(scope, earlier)));
  }

  private import(statement: Of<"import" | "from">, scope: Scope): void {
    const at = this.template.locate(statement.start);
    const paths = patternsOf(statement.path, scope);
    if (statement.kind === "import" && statement.keyword !== "import") {
      const text = this.world.render(paths, scope, at);
      this.assign(
        statement.name,
        statement.keyword === "import_text" ? text : (text.parsed ?? NO_QUERY),
        statement,
      );
      return;
    }
    const members = this.world.load(paths, scope, at);
    if (statement.kind === "import") {
      this.declared.set(statement.name, { ...bindingOf(statement.name), members });
      return;
    }
    for (const { name, alias } of statement.names) {
      this.declared.set(alias, members(name));
      this.assign(alias, members(name).value, statement);
    }
  }

  private loop(statement: Of<"for">, scope: Scope): Shaped {
    const { targets, collection, condition, body } = statement;
    const evaluator = this.evaluatorAt(statement, scope);
    const items = evaluator.evaluate(collection);
    const item = evaluator.itemsOf(items);
    const bindings = new Map(
      unpacked(targets, item).map(([name, part]) => [name, bindingOf(name, part)]),
    );
    const [only] = targets;
    if (only && targets.length === 1 && !holdsQuery(items))
      bindings.set(only, { value: item, patterns: this.lazyPatterns(only, collection, scope) });
    bindings.set(
      "loop",
      bindingOf(
        "loop",
        mappingOf([
          ["previtem", item],
          ["nextitem", item],
        ]),
      ),
    );
    const inner = extended(scope, bindings);
    if (condition) this.evaluatorAt(statement, inner).evaluate(condition);
    const text = this.render(body, inner);
    if (!this.template.yieldsData || !holdsQuery(text)) return text;
    const at = this.template.locate(statement.start);
    return this.world.trace.refuse([text], at, "joins the rules with other text");
  }

  private macroOf(statement: Of<"macro" | "call">, scope: Scope): Binding {
    const { trace } = this.world;
    const call: Binding["call"] = (args, at, caller) => {
      const isNamed = ({ name }: EvaluatedArgument, index: number): boolean =>
        name === undefined
          ? index < statement.parameters.length
          : statement.parameters.some((each) => each.name === name);
      const isRecursive = this.activeMacros.has(statement);
      const untraced = isRecursive ? args : args.filter((arg, index) => !isNamed(arg, index));
      trace.refuse(
        untraced.map(({ value }) => value),
        at,
        "passes the rules to a macro in a way that rulefmt cannot follow",
      );
      if (isRecursive) return NO_QUERY;
      const outer = caller ? extended(scope, new Map([["caller", caller]])) : scope;
      this.activeMacros.add(statement);
      const text = trace.call(at, () =>
        this.render(
          statement.body,
          this.withParameters(statement.parameters, args, statement, outer),
        ),
      );
      this.activeMacros.delete(statement);
      return text;
    };
    return { ...bindingOf(""), call };
  }

  private withParameters(
    parameters: readonly Parameter[],
    args: readonly EvaluatedArgument[],
    statement: Statement,
    scope: Scope,
  ): Scope {
    const positional = args.filter(({ name }) => name === undefined);
    const bindings = parameters.map(({ name, value }, index): [string, Binding] => {
      const given = args.find((arg) => arg.name === name) ?? positional[index];
      if (given || !value) return [name, given ?? bindingOf(name)];
      const patterns = this.lazyPatterns(name, value, scope);
      return [name, { value: this.evaluatorAt(statement, scope).evaluate(value), patterns }];
    });
    return extended(scope, new Map(bindings));
  }
}

/** Pairs each name of `for key, value in …` or `set a, b = …` with its part of the tuple. */
function unpacked(names: readonly string[], tuple: Shaped): [string, Shaped][] {
  const isWhole = names.length === 1 || canBeText(tuple);
  return names.map((name, index) => [name, isWhole ? tuple : memberOf(tuple, [String(index)])]);
}
