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

/** What an alert's template reads, through its variables and its dot. */
export interface References {
  /** Where it prints something made of the alert's value. */
  readonly values: { readonly at: Span; readonly isRounded: boolean }[];
  /** Labels that it counts on, of the alert or of the result of a `query`. */
  readonly labels: { readonly at: Span; readonly name: string; readonly query: Word | undefined }[];
  readonly externalLabels: { readonly at: Span; readonly name: string }[];
  /** The strings that it hands to `query`. */
  readonly queries: Word[];
  /** Fields that the alert does not have. */
  readonly unknownFields: Word[];
}

type Meaning =
  | { kind: "data" | "externalLabels" | "other" }
  | { kind: "value"; at: Span; isRounded: boolean }
  | { kind: "labels" | "samples"; query?: Word }
  | { kind: "string"; word: Word };

const OTHER: Meaning = { kind: "other" };
const DATA: Meaning = { kind: "data" };

interface Scope {
  readonly dot: Meaning;
  readonly variables: Map<string, Meaning>;
  /** Labels that an enclosing `if` has asked about. */
  readonly tested: Set<string>;
  /** True in a condition or under `or`, where a missing label is provided for. */
  readonly isTesting: boolean;
}

export function referencesOf(template: Template): References {
  const tracer = new Tracer();
  const variables = new Map([["$", DATA]]);
  tracer.nodes(template, { dot: DATA, variables, tested: new Set(), isTesting: false });
  return tracer.found;
}

/** A rough answer for a template's text, which errs towards yes. */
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
        const meaning = this.pipeline(node.pipeline, scope);
        if (meaning.kind === "value" && node.pipeline.variables.length === 0)
          this.found.values.push(meaning);
      }
      if (node.kind !== "block" || isDefinition(node.branches[0].keyword)) continue;
      const variables = new Map(scope.variables);
      const inner = { ...scope, variables, tested: new Set(scope.tested) };
      for (const { keyword, pipeline, body } of node.branches) {
        const meaning = pipeline && this.pipeline(pipeline, { ...inner, isTesting: true });
        // Ranging over samples gives a sample, which is traced like the list.
        const dot = keyword.text === "range" && meaning?.kind !== "samples" ? OTHER : meaning;
        if (keyword.text === "range")
          for (const { text } of pipeline?.variables ?? []) variables.set(text, dot ?? OTHER);
        this.nodes(body, { ...inner, dot: keyword.text === "if" ? scope.dot : (dot ?? scope.dot) });
      }
      // Whether the block has run is not known.
      for (const [name, meaning] of variables)
        if (scope.variables.get(name) !== meaning && isVisible(name, scope))
          scope.variables.set(name, OTHER);
    }
  }

  private pipeline({ variables, commands }: Pipeline, scope: Scope): Meaning {
    const isTesting = scope.isTesting || commands.some(([head]) => head.word.text === "or");
    let result: Meaning | undefined;
    for (const command of commands) result = this.command(command, result, { ...scope, isTesting });
    for (const { text } of variables) scope.variables.set(text, result ?? OTHER);
    return result ?? OTHER;
  }

  private command([head, ...operands]: Command, piped: Meaning | undefined, scope: Scope): Meaning {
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
    // A comparison has two results, however the value moves.
    if (/^(?:eq|ne|[lg][te]|not)$/.test(name)) return OTHER;
    const value = args.find((arg) => arg.kind === "value");
    return value
      ? { ...value, isRounded: value.isRounded || /^(?:humanize|printf)/.test(name) }
      : OTHER;
  }

  private operand(operand: Operand, scope: Scope): Meaning {
    let meaning = this.term(operand, scope);
    for (const field of operand.fields) {
      const name = field.text.slice(1);
      if (meaning.kind === "labels") this.label(name, operand, meaning.query, scope);
      if (meaning.kind === "externalLabels") this.externalLabel(name, operand, scope);
      if (meaning.kind === "data" && !Object.values(ALERT_VOCABULARY.variables).includes(name))
        this.found.unknownFields.push(field);
      meaning = fieldOf(meaning, name, operand);
    }
    return meaning;
  }

  private term(operand: Operand, scope: Scope): Meaning {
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

function fieldOf(owner: Meaning, name: string, at: Span): Meaning {
  if (owner.kind === "data" && name === "Value") return { kind: "value", at, isRounded: false };
  if (owner.kind === "data" && name === "ExternalLabels") return { kind: "externalLabels" };
  if (name !== "Labels") return OTHER;
  if (owner.kind === "samples") return { ...owner, kind: "labels" };
  return owner.kind === "data" ? { kind: "labels" } : OTHER;
}
