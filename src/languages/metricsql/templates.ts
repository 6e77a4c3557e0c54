import { tokens as metricsql } from "../../generated/metricsql.js";
import { tokens as promql } from "../../generated/promql.js";
import { MAX_DEPTH, MAX_EXPRESSION_BYTES } from "../../text/limits.js";
import { count, quote, suggest } from "../../text/words.js";
import { isQuoted, METRIC_NAME, stringValue } from "../promql/literals.js";
import { compileRegexp } from "../promql/regexp.js";
import type {
  Aggregation,
  Call,
  Chain,
  Clause,
  Expr,
  Modifier,
  Selector,
  Token,
} from "../promql/tree.js";
import type { Reject } from "../promql/types/validate-selector.js";
import { BUILT_IN_TEMPLATES, FUNCTIONS } from "./functions.js";
import { nameOf } from "./literals.js";
import {
  asMetricsQL,
  filterSetsOf,
  type Definition,
  type FilterParts,
  type MetricsQLNode,
  type ExtendedSelector,
} from "./tree.js";

// In MetricsQL, whether a name, a string or a call is valid depends on the WITH templates in scope.
// This file follows each use of a template to learn what kind of value it expands to, without
// building the expanded query.

interface Series {
  readonly kind: "series";
  readonly metric: string | undefined;
  readonly hasFilters: boolean;
  readonly hasAlternatives: boolean;
  /** This field is true when the selector has a range, an `offset` or an `@` modifier. */
  readonly hasRollup: boolean;
}

type Expansion =
  | Series
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "list"; readonly items: readonly Expansion[] }
  | { readonly kind: "duration" | "other" };

const OTHER: Expansion = { kind: "other" };

/** A scope is a linked list of the templates and parameters that are visible, innermost first. */
type Scope = Template | Parameter | undefined;

interface Template {
  readonly name: string;
  readonly outer: Scope;
  readonly definition: Definition;
}

interface Parameter {
  readonly name: string;
  readonly outer: Scope;
  readonly expansion: Expansion;
}

/** Templates that use each other can expand exponentially, so checking stops at these limits. */
const MAX_STEPS = 1_000_000;
const MAX_NESTING = 10 * MAX_DEPTH;

class WorkLimitReached extends Error {}

export function checkTemplateUses(root: Expr, reject: Reject): void {
  try {
    new Resolver(reject).resolve(root, undefined);
  } catch (error) {
    if (!(error instanceof WorkLimitReached)) throw error;
  }
}

class Resolver {
  private steps = 0;
  private nesting = 0;

  constructor(private readonly reject: Reject) {}

  resolve(node: Expr, scope: Scope): Expansion {
    if (++this.steps > MAX_STEPS || ++this.nesting > MAX_NESTING) throw new WorkLimitReached();
    const expansion = this.expansionOf(node, scope);
    this.nesting--;
    return expansion;
  }

  private expansionOf(node: Expr, scope: Scope): Expansion {
    switch (node.kind) {
      case "number":
        return isDuration(node.token.text) ? { kind: "duration" } : OTHER;
      case "string":
        return this.text([node.token], scope);
      case "unary": {
        const expansion = this.resolve(node.expr, scope);
        return node.sign.text === "+" ? expansion : OTHER;
      }
      case "paren":
        return { kind: "list", items: [this.resolve(node.expr, scope)] };
      case "chain":
        return this.chain(node, scope);
      case "selector":
        return this.selector(node, scope);
      case "call":
      case "aggregation":
        return this.call(node, scope);
      case "range":
        return this.rollup(node.expr, [node.duration, node.step], scope);
      case "modifier":
        return this.modifier(node, scope);
      case "dialect":
        return this.dialectNode(asMetricsQL(node), scope);
    }
  }

  private dialectNode(node: MetricsQLNode, scope: Scope): Expansion {
    switch (node.type) {
      case "with": {
        let inner = scope;
        for (const definition of node.definitions.items)
          inner = { name: nameOf(definition.name), outer: inner, definition };
        return this.resolve(node.body, inner);
      }
      case "tuple":
        return { kind: "list", items: node.list.items.map((item) => this.resolve(item, scope)) };
      case "text":
      case "prefix":
        return this.text(node.parts, scope);
      case "extended-selector":
        return this.selector(node, scope);
      case "open-subquery":
        return this.rollup(node.expr, [node.step], scope);
      case "definition":
      case "filter":
        // Definitions and filters are checked as part of their WITH expression or selector.
        return OTHER;
    }
  }

  private find(name: string, scope: Scope): Scope {
    let entry = scope;
    for (; entry && entry.name !== name; entry = entry.outer) this.steps++;
    return entry;
  }

  /** Expands a parameter, or a template without parameters. Returns undefined for other names. */
  private valueOf(name: string, scope: Scope): Expansion | undefined {
    const entry = this.find(name, scope);
    if (!entry || "expansion" in entry) return entry?.expansion;
    if (parametersOf(entry).length > 0) return undefined;
    return this.resolve(entry.definition.value, entry.outer);
  }

  private rejectUse(name: Token, expansion: Expansion | undefined, wanted: string): void {
    const message = expansion
      ? `the template ${quote(name.text)} must stand for ${wanted} here`
      : `expected ${wanted}, but found ${quote(name.text)}, which no WITH defines`;
    this.reject(name, message);
  }

  private text(parts: readonly Token[], scope: Scope): Expansion & { kind: "text" } {
    const texts = parts.map((part) => {
      if (isQuoted(part)) {
        if (promql.string(part.text, 0) === part.text.length) return stringValue(part.text);
        this.reject(part, "this string has a line break or an invalid escape; use a `raw string`");
        return "";
      }
      const expansion = this.valueOf(part.text, scope);
      if (expansion?.kind === "text") return expansion.text;
      this.rejectUse(part, expansion, "a quoted string");
      return "";
    });
    return joinTexts(texts);
  }

  private chain({ first, links }: Chain, scope: Scope): Expansion {
    const operands = [this.resolve(first, scope)];
    for (const { matching, group, operand } of links) {
      this.labels(matching, scope);
      this.labels(group, scope);
      operands.push(this.resolve(operand, scope));
    }
    const texts = operands.flatMap((each) => (each.kind === "text" ? each.text : []));
    const isSum = links.every(({ operator }) => operator.text === "+");
    return isSum && texts.length === operands.length ? joinTexts(texts) : OTHER;
  }

  /** Checks a label list. A parameter may expand to label names, but a template only to `()`. */
  private labels(clause: Clause | undefined, scope: Scope): void {
    for (const label of clause?.labels?.items ?? []) {
      const entry = this.find(nameOf(label), scope);
      const expansion = this.valueOf(nameOf(label), scope);
      if (!entry || !expansion) continue;
      const names = expansion.kind === "list" ? expansion.items : [expansion];
      if ("expansion" in entry ? !names.every(isBareName) : names.length > 0)
        this.reject(label, `the template ${quote(label.text)} cannot stand for label names`);
    }
    if (clause?.suffix) this.resolve(clause.suffix, scope);
  }

  private call(node: Call | Aggregation, scope: Scope): Expansion {
    const args = node.args.items.map((arg) => this.resolve(arg, scope));
    const name = node.kind === "call" ? nameOf(node.name) : node.name.text.toLowerCase();
    const entry = this.find(name, scope);
    const wanted = entry ? parametersOf(entry).length : BUILT_IN_TEMPLATES.get(name);
    if (wanted !== undefined && wanted !== args.length) {
      const message = `${quote(name)} takes ${count(wanted, "argument")}, not ${args.length}`;
      this.reject(node.name, message);
      return OTHER;
    }
    if (entry) return this.apply(entry, args);
    if (node.kind === "aggregation") this.labels(node.grouping, scope);
    else if (wanted === undefined && !isFunction(name)) {
      const known = [...FUNCTIONS, ...BUILT_IN_TEMPLATES.keys()];
      this.reject(node.name, `unknown function ${quote(name)}; ${suggest(name, known)}`);
    }
    return OTHER;
  }

  private apply(entry: Template | Parameter, args: readonly Expansion[]): Expansion {
    if ("expansion" in entry) return entry.expansion;
    let scope = entry.outer;
    for (const [index, parameter] of parametersOf(entry).entries())
      scope = { name: nameOf(parameter), outer: scope, expansion: args[index] ?? OTHER };
    return this.resolve(entry.definition.value, scope);
  }

  private modifier({ expr, keyword, value }: Modifier, scope: Scope): Expansion {
    if (/^offset$/i.test(keyword.text)) return this.rollup(expr, [value], scope);
    if (keyword.text !== "@") return this.resolve(expr, scope);
    if (value) this.resolve(value, scope);
    return this.rollup(expr, [], scope);
  }

  private rollup(subject: Expr, durations: readonly (Expr | undefined)[], scope: Scope): Expansion {
    for (const duration of durations) {
      const unsigned = duration?.kind === "unary" ? duration.expr : duration;
      if (unsigned?.kind !== "number" || isDuration(unsigned.token.text)) continue;
      const expansion = this.valueOf(unsigned.token.text, scope);
      if (expansion?.kind !== "duration") this.rejectUse(unsigned.token, expansion, "a duration");
    }
    const expansion = this.resolve(subject, scope);
    return expansion.kind === "series" ? { ...expansion, hasRollup: true } : OTHER;
  }

  private selector(node: Selector | ExtendedSelector, scope: Scope): Expansion {
    const written = node.name && nameOf(node.name);
    const sets = filterSetsOf(node).map((filters) => this.filters(written, filters, scope));
    const metrics = new Set(sets.flatMap((set) => set.metric ?? []));
    const series: Series = {
      kind: "series",
      metric: metrics.size === 1 ? [...metrics][0] : undefined,
      hasFilters: sets.some((set) => set.hasFilters),
      hasAlternatives: sets.length > 1,
      hasRollup: false,
    };
    const template = series.metric === undefined ? undefined : this.valueOf(series.metric, scope);
    if (!template || !series.hasFilters) return template ?? series;
    if (template.kind !== "series") {
      this.reject(node, "only a template that stands for a selector takes more filters");
      return OTHER;
    }
    if (template.hasAlternatives && series.hasAlternatives)
      this.reject(node, "the template has `or` already, so these filters cannot have it");
    const hasAlternatives = template.hasAlternatives || series.hasAlternatives;
    return { ...template, hasFilters: true, hasAlternatives };
  }

  private filters(
    writtenMetric: string | undefined,
    filters: readonly FilterParts[],
    scope: Scope,
  ): Pick<Series, "metric" | "hasFilters"> {
    let metric = writtenMetric;
    let hasFilters = false;
    for (const filter of filters) {
      const named = this.filter(filter, scope);
      if (named === undefined) hasFilters = true;
      else if (metric && metric !== named)
        this.reject(filter.name, "the metric is named twice; remove one of the names");
      metric ??= named;
    }
    return { metric, hasFilters };
  }

  /** Checks one label filter. Returns the metric name if the filter sets it, as `__name__="a"`. */
  private filter({ name, operator, value }: FilterParts, scope: Scope): string | undefined {
    const label = nameOf(name);
    if (operator) {
      const { text } = this.text(value, scope);
      const error = operator.text.endsWith("~") ? compileRegexp(`^(?:${text})$`) : undefined;
      if (typeof error === "string")
        this.reject(value[0] ?? name, `invalid regular expression: ${error}`);
      return label === METRIC_NAME && operator.text === "=" ? text : undefined;
    }
    if (isQuoted(name) && !this.find(label, scope)) return label;
    const expansion = this.valueOf(label, scope);
    if (!isFilterList(expansion)) this.rejectUse(name, expansion, 'filters such as {a="b"}');
    return undefined;
  }
}

const parametersOf = (entry: Template | Parameter): readonly Token[] =>
  "definition" in entry ? (entry.definition.parameters?.items ?? []) : [];

function joinTexts(texts: readonly string[]): Expansion & { kind: "text" } {
  const length = texts.reduce((sum, text) => sum + text.length, 0);
  if (length > MAX_EXPRESSION_BYTES) throw new WorkLimitReached();
  return { kind: "text", text: texts.join("") };
}

/** Returns true for a duration such as `5m`, or for a plain number, which means seconds. */
const isDuration = (text: string): boolean =>
  [metricsql.duration, metricsql.decimal].some((rule) => rule(text, 0) === text.length);

const isFunction = (name: string): boolean =>
  FUNCTIONS.has(name.toLowerCase()) || metricsql.aggregator(name, 0) === name.length;

const isBareName = (expansion: Expansion): boolean =>
  expansion.kind === "series" &&
  expansion.metric !== undefined &&
  !expansion.hasFilters &&
  !expansion.hasRollup;

const isFilterList = (expansion: Expansion | undefined): boolean =>
  expansion?.kind === "series" &&
  expansion.metric === undefined &&
  !expansion.hasAlternatives &&
  !expansion.hasRollup;
