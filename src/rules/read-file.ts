import { EDITIONS } from "../editions.js";
import type { Engine } from "../languages/actions/tree.js";
import { legacyRulesStart } from "../languages/legacy/recognise.js";
import { codeOf } from "../languages/promql/lexemes.js";
import { parseCommonYaml, type ItemReplacer } from "../languages/yaml/parse-common.js";
import { parseTokens, parseYaml } from "../languages/yaml/parse.js";
import { tokenize } from "../languages/yaml/tokenize.js";
import type { YamlFile, YamlScalar } from "../languages/yaml/tree.js";
import { OPTIONS, type FormatOptions } from "../options.js";
import { attempt, finding, SourceError, spanAt } from "../text/diagnostic.js";
import { exceedsBytes, FILE_TOO_LARGE, MAX_FILE_BYTES } from "../text/limits.js";
import { blankOutBom } from "../text/lines.js";
import { dialectChoiceOf, dialectOfManifest, type DialectChoice } from "./dialects.js";
import { findEmbedded } from "../containers/yaml/find-embedded.js";
import { expressionSites } from "../containers/yaml/find-queries.js";
import { locateRules, type Outline } from "../containers/yaml/locate.js";
import type { EmbeddedFile, OtherText, QueryFile, RuleFile, YamlRules } from "./model.js";
import { hasPlaceholder } from "../containers/placeholders.js";
import { readExpressions, readLoneQuery } from "./read-expression.js";
import { isQueryPath, isTemplatePath } from "../containers/recognise.js";
import {
  engineOf,
  hasCustomDelimiters,
  isInQuotes,
  templateInInvalidYaml,
  templateInStrings,
  templateInStructure,
} from "../containers/yaml/templates/detect.js";
import { readTemplate } from "../containers/yaml/templates/read-template.js";

const MAX_EMBEDDING = 3;

export interface ReadOptions extends Pick<FormatOptions, "edition" | "dialect"> {
  /** For a job that takes no template in any edition. */
  readonly leavesTemplates?: boolean;
}

/** What reading a text depends on, beside the text. */
interface Context {
  /** The file's name, or the key of the scalar that holds it. */
  readonly path: string | undefined;
  /** How many scalars hold this text. */
  readonly depth: number;
  readonly readsTemplates: boolean;
  readonly dialect: DialectChoice;
}

const PLAIN: Context = { path: undefined, depth: 0, readsTemplates: false, dialect: "undetected" };

/** A `path` that ends in `.promql` means that the text is a single query. */
export function readRuleFile(text: string, path?: string, options: ReadOptions = {}): RuleFile {
  const dialect = dialectChoiceOf(options);
  if (isQueryPath(path)) return readQueryFile(text, dialect);
  const edition = EDITIONS[options.edition ?? OPTIONS.edition.default];
  const readsTemplates = edition.readsTemplates && !options.leavesTemplates;
  return readText(text, { path, depth: 0, readsTemplates, dialect });
}

function readQueryFile(text: string, dialect: DialectChoice): QueryFile {
  const source = blankOutBom(text);
  if (codeOf(source).trim() === "") return { kind: "query", text, expressions: [] };
  return { kind: "query", text, expressions: [readLoneQuery(source, dialect)] };
}

function readText(text: string, context: Context): RuleFile {
  if (exceedsBytes(text, MAX_FILE_BYTES)) {
    const tooLarge = finding("error", "limit", spanAt(0), FILE_TOO_LARGE);
    return { kind: "unreadable", text, finding: tooLarge };
  }
  const legacyStart = legacyRulesStart(text);
  if (legacyStart !== undefined) {
    const message = "left alone: Prometheus 1.x syntax; `rulefmt migrate` converts it to YAML";
    return {
      kind: "legacy",
      text,
      finding: finding("note", "legacy", spanAt(legacyStart), message),
    };
  }
  if (!context.readsTemplates) return readAsYaml(text, context);
  const engine = engineOf(text, context.path);
  const hasActions = hasPlaceholder(text) || (engine === "jinja" && text.includes("{#"));
  if (isTemplatePath(context.path) && hasActions) {
    const asTemplate = readAsTemplate(text, engine, context);
    if (asTemplate.kind !== "template") return asTemplate;
    // In a template for envsubst or OpenShift, a `{{` is text, and YAML may escape what follows it.
    const asYaml = readAsYaml(text, context);
    const isText = asYaml.kind === "yaml" && isInQuotes(asYaml.yaml, asTemplate.finding.at.start);
    return isText ? asYaml : asTemplate;
  }

  const file = readAsYaml(text, context);
  const isErb = "finding" in file && text.startsWith("<%", file.finding.at.start);
  if (file.kind === "template" && !isErb) return readAsTemplate(text, engine, context);
  if (file.kind !== "unreadable" || !text.includes("${")) return file;
  // A `${…}` can write whole lines. If it is not what breaks the YAML, the error stands.
  const asTemplate = readAsTemplate(text, "terraform", context);
  return asTemplate.kind === "yaml" ? asTemplate : file;
}

/** For YAML that is unusual or invalid, either of which can be the sign of a template. */
function parseUncommonYaml(text: string): YamlFile | OtherText {
  const tokens = attempt(() => tokenize(text));
  if (tokens instanceof SourceError) return unreadable(text, tokens);
  const action = templateInStructure(text, tokens.templateActions);
  if (action !== undefined) return template(text, action);
  const yaml = attempt(() => parseTokens(text, tokens));
  return yaml instanceof SourceError ? unreadable(text, yaml) : yaml;
}

function readAsYaml(text: string, context: Context): RuleFile {
  const yaml = parseCommonYaml(text) ?? parseUncommonYaml(text);
  if ("finding" in yaml) return yaml;
  const mark = templateInStrings(yaml);
  if (mark && (mark.isCertain || isTemplatePath(context.path))) return template(text, mark.offset);

  return { ...rulesIn(yaml, context), strayTemplate: mark && template(text, mark.offset).finding };
}

function readAsTemplate(text: string, engine: Engine, context: Context): RuleFile {
  const plain = { ...context, readsTemplates: false };
  const masked = hasCustomDelimiters(text)
    ? new SourceError("it sets delimiters of its own", spanAt(0, 8))
    : attempt(() => readTemplate(text, engine, (yaml) => blocksWithRules(yaml, plain)));
  if (masked instanceof SourceError) {
    const message = `left alone: this template cannot be read: ${masked.message}`;
    return { kind: "template", text, finding: finding("note", "template", masked.at, message) };
  }
  const { yaml } = masked;
  const outline = locateRules(yaml);
  const sites = expressionSites(yaml, outline, true);
  return {
    kind: "yaml",
    text,
    yaml,
    outline,
    masked,
    expressions: readExpressions({ text, path: context.path }, sites, context.dialect, {
      engine,
      masked,
    }),
    // What is still inside a scalar has filler in it, and so cannot be rewritten.
    embedded: embeddedFiles(outline, plain).map((inner) => {
      return { ...inner, file: template(inner.file.text, 0) };
    }),
    strayTemplate: undefined,
  };
}

const blocksWithRules = (yaml: YamlFile, context: Context): YamlScalar[] =>
  embeddedFiles(locateRules(yaml), context)
    .filter(({ host, file }) => host.style === "literal" && file.kind === "yaml")
    .map(({ host }) => host);

/** For text that is YAML as it stands. */
export function rulesIn(yaml: YamlFile, context = PLAIN): YamlRules {
  const { text } = yaml;
  const outline = locateRules(yaml);
  const templateContext = context.readsTemplates
    ? { engine: engineOf(text, context.path), masked: undefined }
    : undefined;
  return {
    kind: "yaml",
    text,
    yaml,
    outline,
    masked: undefined,
    expressions: readExpressions(
      { text, path: context.path },
      expressionSites(yaml, outline),
      context.dialect,
      templateContext,
    ),
    embedded: embeddedFiles(outline, context),
    strayTemplate: undefined,
  };
}

/** Reads a changed text of this file's YAML in the same way. Throws a `SourceError` if it cannot. */
export function readAgain(
  { masked }: YamlRules,
  text: string,
  replaceItem: ItemReplacer,
): Pick<YamlRules, "yaml" | "masked"> {
  if (!masked) return { yaml: parseYaml(text, replaceItem), masked };
  const again = readTemplate(text, masked.template.engine, (yaml) => blocksWithRules(yaml, PLAIN));
  return { yaml: again.yaml, masked: again };
}

function template(text: string, offset: number): OtherText {
  const message = "left alone: this is a template (Helm, Jinja or the like), not yet a rule file";
  return {
    kind: "template",
    text,
    finding: finding("note", "template", spanAt(offset, 2), message),
  };
}

/** Text that does not parse is an error, unless it is a template. */
export function unreadable(text: string, error: SourceError): OtherText {
  const mark = templateInInvalidYaml(text, error.at.start);
  if (mark !== undefined) return template(text, mark);
  return { kind: "unreadable", text, finding: error.toFinding() };
}

function embeddedFiles(outline: Outline, context: Context): EmbeddedFile[] {
  if (context.depth >= MAX_EMBEDDING) return [];
  return findEmbedded(outline, (text, key, host, place) => {
    // Only a `|` block keeps the bytes and the lines of an action.
    const readsTemplates = context.readsTemplates && host.style === "literal";
    const ofManifest = context.dialect === "auto" ? dialectOfManifest(place) : undefined;
    const dialect = ofManifest ?? context.dialect;
    return readText(text, { path: key, depth: context.depth + 1, readsTemplates, dialect });
  });
}

const HELM_VALUES = /(?:^|[\\/_.-])values(?:[._-][^\\/]*)?\.ya?ml$/i;

/** A file of groups alone is a rule file, whatever its name. */
export function isHelmValues(path: string, file: RuleFile): boolean {
  const root = file.kind === "yaml" ? file.yaml.documents[0] : undefined;
  return HELM_VALUES.test(path) && root?.kind === "map" && root.pairs.length > 1;
}
