import { ALERT_VOCABULARY } from "../languages/go-template/names.js";
import {
  isDefinition,
  type Command,
  type Operand,
  type Pipeline,
  type Template,
  type Word,
} from "../languages/go-template/tree.js";
import { stringValue } from "../languages/promql/literals.js";
import type { Span } from "../text/edits.js";

/** Lists the values, labels and queries that an alert's template reads, also through variables. */
export interface References {
  /** These are the places that print the alert's value. `humanize` and `printf` count as rounding. */
  readonly values: { readonly at: Span; readonly isRounded: boolean }[];
  /** These labels are used without a test that they exist. `query` is set for a query result's label. */
  readonly labels: { readonly at: Span; readonly name: string; readonly query: Word | undefined }[];
  readonly externalLabels: { readonly at: Span; readonly name: string }[];
  /** These are the string literals that the template passes to the function `query`. */
  readonly queries: Word[];
  /** These are the fields that the template reads and that no alert has, such as `.Lables`. */
  readonly unknownFields: Word[];
}

type Traced =
  | { kind: "data" | "externalLabels" | "other" }
  | { kind: "value"; at: Span; isRounded: boolean }
  | { kind: "labels" | "samples"; query?: Word }
  | { kind: "string"; word: Word };

const OTHER: Traced = { kind: "other" };
const DATA: Traced = { kind: "data" };

interface Scope {
  readonly dot: Traced;
  readonly variables: Map<string, Traced>;
  /** An enclosing `if` or `with` has tested these labels, so the template allows for their absence. */
  readonly tested: Set<string>;
  /** This is true inside a block's condition or a call of `or`, where a label may be missing. */
  readonly isTesting: boolean;
}

export function referencesOf(template: Template): References {
  const tracer = new Tracer();
  const variables = new Map([["$", DATA]]);
  tracer.nodes(template, { dot: DATA, variables, tested: new Set(), isTesting: false });
  return tracer.found;
}

/** Guesses from a template's text whether it reads this label. When unsure, it returns true. */
export function mayReadLabel(template: string, name: string): boolean {
  const readsAll = /(?:\$labels|\.Labels)(?![.\w])/.test(template);
  return readsAll || (template.includes("{{") && template.split(/\W+/).includes(name));
}

class Tracer {
  readonly found: References = {
    values: [],
    labels: [],
    externalLabels: [],
    queries: [],
    unknownFields: [],
  };

  nodes(nodes: Template, scope: Scope): void {
    for (const node of nodes) {
      if (node.kind === "output") {
        const traced = this.pipeline(node.pipeline, scope);
        if (traced.kind === "value" && node.pipeline.variables.length === 0)
          this.found.values.push(traced);
      }
      if (node.kind !== "block" || isDefinition(node.branches[0].keyword)) continue;
      const variables = new Map(scope.variables);
      const inner = { ...scope, variables, tested: new Set(scope.tested) };
      for (const { keyword, pipeline, body } of node.branches) {
        const traced = pipeline && this.pipeline(pipeline, { ...inner, isTesting: true });
        // `range` over a query's samples yields one sample, which is traced like the whole list.
        const dot = keyword.text === "range" && traced?.kind !== "samples" ? OTHER : traced;
        if (keyword.text === "range")
          for (const { text } of pipeline?.variables ?? []) variables.set(text, dot ?? OTHER);
        this.nodes(body, { ...inner, dot: keyword.text === "if" ? scope.dot : (dot ?? scope.dot) });
      }
      // The block may or may not run, so the value of a variable that it assigns is unknown.
      for (const [name, traced] of variables)
        if (scope.variables.get(name) !== traced && isVisible(name, scope))
          scope.variables.set(name, OTHER);
    }
  }

  private pipeline({ variables, commands }: Pipeline, scope: Scope): Traced {
    const isTesting = scope.isTesting || commands.some(([head]) => head.word.text === "or");
    let result: Traced | undefined;
    for (const command of commands) result = this.command(command, result, { ...scope, isTesting });
    for (const { text } of variables) scope.variables.set(text, result ?? OTHER);
    return result ?? OTHER;
  }

  private command([head, ...operands]: Command, piped: Traced | undefined, scope: Scope): Traced {
    if (head.kind !== "function") return this.operand(head, scope);
    const args = operands.map((operand) => this.operand(operand, scope));
    if (piped) args.push(piped);
    const [first, second] = args;
    const name = head.word.text;
    if (name === "query" && first?.kind === "string") {
      this.found.queries.push(first.word);
      return { kind: "samples", query: first.word };
    }
    if (name === "first" || name === "sortByLabel") return args.at(-1) ?? OTHER;
    if (name === "label" && first?.kind === "string" && second?.kind === "samples")
      this.label(stringValue(first.word.text), first.word, second.query, scope);
    if (name === "index" && first?.kind === "labels" && second?.kind === "string")
      this.label(stringValue(second.word.text), second.word, first.query, scope);
    if (name === "index" && first?.kind === "externalLabels" && second?.kind === "string")
      this.externalLabel(stringValue(second.word.text), second.word, scope);
    // A comparison gives only true or false, so its result does not count as the alert's value.
    if (/^(?:eq|ne|[lg][te]|not)$/.test(name)) return OTHER;
    const value = args.find((arg) => arg.kind === "value");
    return value
      ? { ...value, isRounded: value.isRounded || /^(?:humanize|printf)/.test(name) }
      : OTHER;
  }

  private operand(operand: Operand, scope: Scope): Traced {
    let traced = this.term(operand, scope);
    for (const field of operand.fields) {
      const name = field.text.slice(1);
      if (traced.kind === "labels") this.label(name, operand, traced.query, scope);
      if (traced.kind === "externalLabels") this.externalLabel(name, operand, scope);
      if (traced.kind === "data" && !Object.values(ALERT_VOCABULARY.variables).includes(name))
        this.found.unknownFields.push(field);
      traced = fieldOf(traced, name, operand);
    }
    return traced;
  }

  private term(operand: Operand, scope: Scope): Traced {
    const { kind, word, pipeline } = operand;
    if (pipeline) return this.pipeline(pipeline, scope);
    if (kind === "dot") return scope.dot;
    if (kind === "literal") return /^["`]/.test(word.text) ? { kind: "string", word } : OTHER;
    const field = kind === "variable" ? ALERT_VOCABULARY.variables[word.text] : undefined;
    return scope.variables.get(word.text) ?? (field ? fieldOf(DATA, field, operand) : OTHER);
  }

  private label(name: string, at: Span, query: Word | undefined, scope: Scope): void {
    if (scope.isTesting) scope.tested.add(name);
    if (!scope.tested.has(name)) this.found.labels.push({ at, name, query });
  }

  private externalLabel(name: string, at: Span, scope: Scope): void {
    const key = `$externalLabels.${name}`;
    if (scope.isTesting) scope.tested.add(key);
    if (!scope.tested.has(key)) this.found.externalLabels.push({ at, name });
  }
}

const isVisible = (variable: string, { variables }: Scope): boolean =>
  variables.has(variable) || variable in ALERT_VOCABULARY.variables;

function fieldOf(owner: Traced, name: string, at: Span): Traced {
  if (owner.kind === "data" && name === "Value") return { kind: "value", at, isRounded: false };
  if (owner.kind === "data" && name === "ExternalLabels") return { kind: "externalLabels" };
  if (name !== "Labels") return OTHER;
  if (owner.kind === "samples") return { ...owner, kind: "labels" };
  return owner.kind === "data" ? { kind: "labels" } : OTHER;
}
