import type { Finding } from "../../text/diagnostic.js";
import { quote, suggest } from "../../text/words.js";
import type { Word } from "../ohm/parse.js";
import { isDefinition, type Pipeline, type Template } from "./tree.js";

/** Lists the names that a template may use. `variables` maps `$labels` to its field, `Labels`. */
export interface Vocabulary {
  readonly functions: readonly string[];
  readonly variables: Readonly<Record<string, string>>;
}

export const ALERT_VOCABULARY: Vocabulary = {
  functions: [
    // These functions are built into Go's text/template.
    ...["and", "or", "not", "eq", "ne", "lt", "le", "gt", "ge", "call", "index", "slice", "len"],
    ...["print", "printf", "println", "html", "js", "urlquery"],
    // Prometheus 3.16 adds these functions.
    ...["query", "first", "label", "value", "strvalue", "sortByLabel", "args", "now"],
    ...["humanize", "humanize1024", "humanizeDuration", "humanizePercentage", "humanizeTimestamp"],
    ...["toTime", "toDuration", "parseDuration", "title", "toUpper", "toLower", "stripPort"],
    ...["stripDomain", "match", "reReplaceAll", "graphLink", "tableLink", "safeHtml", "pathPrefix"],
    ...["externalURL", "urlQueryEscape"],
  ],
  variables: {
    $labels: "Labels",
    $value: "Value",
    $externalLabels: "ExternalLabels",
    $externalURL: "ExternalURL",
  },
};

/** VictoriaMetrics's vmalert offers Prometheus's template names and some of its own. */
export const VMALERT_VOCABULARY: Vocabulary = {
  functions: [
    ...ALERT_VOCABULARY.functions,
    ...["crlfEscape", "htmlEscape", "jsonEscape", "pathEscape", "queryEscape", "quotesEscape"],
    ...["formatTime", "parseDurationTime"],
  ],
  variables: {
    ...ALERT_VOCABULARY.variables,
    $activeAt: "ActiveAt",
    $alertID: "AlertID",
    $expr: "Expr",
    $for: "For",
    $groupID: "GroupID",
    $interval: "Interval",
    $isPartial: "IsPartial",
    $type: "Type",
  },
};

/** Reports each function or variable that a template uses but that is not defined. */
export function unknownNames(template: Template, { functions, variables }: Vocabulary): Finding[] {
  const unknown: Finding[] = [];
  const expect = (what: string, word: Word, known: readonly string[]): void => {
    if (known.includes(word.text)) return;
    const candidates = known.filter((name) => name !== "$");
    const advice = suggest(word.text, candidates);
    unknown.push({ at: word, message: `unknown ${what} ${quote(word.text)}; ${advice}` });
  };

  const visitPipeline = (pipeline: Pipeline | undefined, scope: string[]): void => {
    for (const { text } of pipeline?.variables ?? []) if (!scope.includes(text)) scope.push(text);
    for (const { kind, word, pipeline: inner } of pipeline?.commands.flat() ?? []) {
      if (kind === "function") expect("function", word, functions);
      if (kind === "variable") expect("variable", word, scope);
      visitPipeline(inner, scope);
    }
  };

  const visit = (nodes: Template, scope: string[]): void => {
    for (const node of nodes) {
      if (node.kind === "output" || node.kind === "jump") visitPipeline(node.pipeline, scope);
      if (node.kind !== "block") continue;
      const inner = [...scope];
      for (const { keyword, pipeline, body } of node.branches) {
        visitPipeline(pipeline, inner);
        visit(body, isDefinition(keyword) ? ["$"] : inner);
      }
    }
  };

  visit(template, ["$", ...Object.keys(variables)]);
  return unknown;
}
