import { RE2JS } from "re2js";
import { expand, EXPANDED_FUNCTIONS, type Value } from "../../evaluate/template/expand.js";
import { unknownNames, type Vocabulary } from "../../languages/go-template/names.js";
import { parseTemplate } from "../../languages/go-template/parse.js";
import type { Template } from "../../languages/go-template/tree.js";
import { compileRegexp } from "../../languages/promql/regexp.js";
import type { Entry, Rule } from "../../rules/model.js";
import { SourceError } from "../../text/diagnostic.js";
import { anchored, compileSetting, matching, type Pattern } from "../pattern.js";
import { refuse, text, type Parser, type Text } from "../settings.js";

const VOCABULARY: Vocabulary = {
  functions: Object.keys(EXPANDED_FUNCTIONS),
  variables: {
    $alert: "Alert",
    $record: "Record",
    $expr: "Expr",
    $for: "For",
    $labels: "Labels",
    $annotations: "Annotations",
  },
};

function dataOf(rule: Rule | undefined, encode: (value: string) => string): Value {
  const mapOf = (entries: readonly Entry[] = []): Value =>
    new Map(entries.map(({ key, value }) => [key.value, encode(value.value)]));
  const nameAs = (kind: Rule["kind"]): string => (rule?.kind === kind ? encode(rule.name) : "");
  return new Map([
    ["Alert", nameAs("alert")],
    ["Record", nameAs("record")],
    ["Expr", encode(rule?.expr?.value ?? "")],
    ["For", encode(rule?.for?.text ?? "")],
    ["Labels", mapOf(rule?.ownLabels)],
    ["Annotations", mapOf(rule?.annotations)],
  ]);
}

/** Parses a Go template. The error gives details only if the setting `source` holds no secret. */
export function parseSettingTemplate(text: string, source: Text, vocabulary: Vocabulary): Template {
  const template = parseTemplate(text);
  const error = template instanceof SourceError ? template : unknownNames(template, vocabulary)[0];
  if (!error && !(template instanceof SourceError)) return template;
  const reason = source.text === source.shown ? `: ${error?.message ?? ""}` : "";
  return refuse(source, `invalid template${reason}`);
}

function compileTemplate(pattern: string, source: Text): (rule?: Rule) => RE2JS {
  const template = parseSettingTemplate(pattern, source, VOCABULARY);
  const empty = compileSetting(expand(template, VOCABULARY, dataOf(undefined, String)), source);
  if (!pattern.includes("{{")) return () => empty;
  // pint inserts the rule's text unescaped. If the regexp is then invalid, the text is escaped.
  return (rule) =>
    [String, (value: string) => RE2JS.quote(value)]
      .map((encode) => compileRegexp(expand(template, VOCABULARY, dataOf(rule, encode))))
      .find((compiled) => typeof compiled !== "string") ?? empty;
}

export interface TemplatedPattern extends Pattern {
  /** The pattern as the user wrote it, which is part of the id in `# pint disable CHECK(ID)`. */
  readonly source: string;
  readonly findAll: (value: string, rule: Rule) => string[];
  readonly regexpFor: (rule: Rule) => RE2JS;
}

const templated =
  (wrap: (pattern: string) => string): Parser<TemplatedPattern> =>
  (setting) => {
    const source = text(setting);
    const regexpFor = compileTemplate(wrap(source.text), source);
    const findAll = (value: string, rule: Rule): string[] => {
      const [matcher, found] = [regexpFor(rule).matcher(value), [] as string[]];
      while (matcher.find()) found.push(matcher.group() ?? "");
      return found;
    };
    return { ...matching(source, regexpFor), source: source.text, findAll, regexpFor };
  };

export const wholePattern = templated(anchored);
export const partPattern = templated(String);
