import type { Engine } from "../../languages/actions/tree.js";
import { hasLegacyAlert, legacyRulesStart } from "../../languages/legacy/recognise.js";
import { parseRefused } from "../../languages/yaml/parse.js";
import { scanYaml } from "../../languages/yaml/scan.js";
import { templateActionsIn } from "../../languages/yaml/tokenize.js";
import {
  pairOf,
  textOf,
  type Place,
  type YamlFile,
  type YamlScalar,
} from "../../languages/yaml/tree.js";
import { attempt, finding, SourceError, spanAt, type Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { exceedsBytes, FILE_TOO_LARGE, MAX_FILE_BYTES } from "../../text/limits.js";
import { leftAlone, type UnreadFile } from "../container.js";
import { hasPlaceholder } from "../placeholders.js";
import { isTemplatePath, mayHoldGroups, mayHoldRules, mayHoldYamlRules } from "../recognise.js";
import { YamlContainer } from "./container.js";
import { locateRules, type Outline } from "./locate.js";
import {
  engineOf,
  hasCustomDelimiters,
  isForeignAction,
  isInQuotes,
  onlyLooksLikeTemplate,
  templateInInvalidYaml,
  templateInStrings,
  withoutRawWrapper,
} from "./templates/detect.js";
import { readTemplate } from "./templates/read-template.js";
import { YamlEmbeddedSite } from "./value-site.js";

const MAX_EMBEDDING = 3;

interface Context {
  /** The file's name. For an embedded file, this is the key of the scalar that holds it. */
  readonly path: string | undefined;
  /** How deeply the text is embedded: 0 for a file on disk, and 1 for a file in a ConfigMap. */
  readonly depth: number;
  readonly readsTemplates: boolean;
}

type Result = YamlContainer | UnreadFile;

/** Reads a text as YAML, or as a template of YAML if it is one and the edition reads templates. */
export function readYaml(text: string, context: Context): Result {
  if (exceedsBytes(text, MAX_FILE_BYTES)) {
    const tooLarge = finding("error", "limit", spanAt(0), FILE_TOO_LARGE);
    return { kind: "unreadable", text, finding: tooLarge };
  }
  const legacyStart = legacyRulesStart(text);
  if (legacyStart !== undefined) {
    const why = "Prometheus 1.x syntax; `rulefmt migrate` converts it to YAML";
    return skippedFile("legacy", text, why, spanAt(legacyStart));
  }
  if (!context.readsTemplates) return readAsYaml(text, context);
  const engine = engineOf(text, context.path);
  const hasActions = hasPlaceholder(text) || (engine === "jinja" && text.includes("{#"));
  if (isTemplatePath(context.path) && hasActions) {
    const asTemplate = readAsTemplate(text, engine, context);
    if (!("finding" in asTemplate)) return asTemplate;
    // In a template for envsubst or OpenShift, a `{{` is text, and YAML may escape what follows it.
    const asYaml = readAsYaml(text, context);
    const isText = "yaml" in asYaml && isInQuotes(asYaml.yaml, asTemplate.finding.at.start);
    return isText ? asYaml : asTemplate;
  }

  const file = readAsYaml(text, context);
  if (!("finding" in file)) return file;
  const isErb = text.startsWith("<%", file.finding.at.start);
  if (file.kind === "template" && !isErb) {
    const asTemplate = readAsTemplate(text, engine, context);
    return "finding" in asTemplate ? { ...asTemplate, refusal: file.refusal } : asTemplate;
  }
  if (file.kind !== "unreadable" || !text.includes("${")) return file;
  // Terraform's `${…}` can write whole lines. If masking it does not help, the YAML error stands.
  const asTemplate = readAsTemplate(text, "terraform", context);
  return "finding" in asTemplate ? file : asTemplate;
}

function parseUnlessTemplate(text: string): YamlFile | UnreadFile {
  const scanned = scanYaml(text);
  if ("error" in scanned && scanned.error.code === "limit") return unreadable(text, scanned.error);
  // YAML takes an action for a flow mapping, as in `for: {{ .Values.x }}`.
  for (const start of "error" in scanned ? templateActionsIn(text) : scanned.templateActions)
    if (isForeignAction(text, start)) return unreadTemplate(text, start);
  if (!("error" in scanned)) return scanned;
  const first = scanned.firstDocument;
  const isRuleFile =
    first?.kind === "map" &&
    (first.pairs.length === 0 || pairOf(first, "groups")) &&
    !pairOf(first, "namespace");
  const loadedEnd = isRuleFile ? first.end : undefined;
  const yaml = attempt(() => parseRefused(text, scanned));
  if (!(yaml instanceof SourceError)) return yaml;
  const file = unreadable(text, yaml);
  const isLoaded = loadedEnd !== undefined && file.kind === "unreadable";
  return isLoaded ? { ...file, loadedText: text.slice(0, loadedEnd) } : file;
}

/** Adds Go's YAML error to a rule file that only looks like a template, so that lint can report it. */
function withRefusal(file: UnreadFile): UnreadFile {
  const { kind, text, finding } = file;
  if (kind !== "template" || !mayHoldGroups(text)) return file;
  if (!onlyLooksLikeTemplate(text, finding.at.start)) return file;
  const scanned = scanYaml(text);
  const isRefused = "error" in scanned && scanned.firstDocument?.kind !== "map";
  return isRefused ? { ...file, refusal: scanned.error.toFinding() } : file;
}

function readAsYaml(text: string, context: Context): Result {
  const yaml = parseUnlessTemplate(text);
  if ("finding" in yaml) return isTemplatePath(context.path) ? yaml : withRefusal(yaml);
  const mark = templateInStrings(yaml);
  if (mark && (mark.isCertain || isTemplatePath(context.path)))
    return unreadTemplate(text, mark.offset);
  return containerOf(yaml, context, mark && unreadTemplate(text, mark.offset).finding);
}

function readAsTemplate(text: string, engine: Engine, context: Context): Result {
  const plain = { ...context, readsTemplates: false };
  const blocksWithRules = (yaml: YamlFile): YamlScalar[] =>
    embeddedFiles(locateRules(yaml), plain)
      .filter((site) => site.text.style === "literal" && !("finding" in site.content))
      .map((site) => site.text);
  const masked = hasCustomDelimiters(text)
    ? new SourceError("it sets delimiters of its own", spanAt(0, 8))
    : attempt(() => readTemplate(text, engine, blocksWithRules));
  if (masked instanceof SourceError) {
    const why = `this template cannot be read: ${masked.message}`;
    return skippedFile("template", text, why, masked.at);
  }
  const outline = locateRules(masked.yaml);
  // A file that is still inside a scalar has its actions masked, and so cannot be rewritten.
  const embedded = embeddedFiles(outline, plain).map(
    ({ text, place, key, content }) =>
      new YamlEmbeddedSite(text, place, key, unreadTemplate(content.text, 0)),
  );
  return new YamlContainer(masked.yaml, outline, embedded, engine, masked);
}

/** Builds the container for YAML that has been parsed already and is not treated as a template. */
export function containerOf(
  yaml: YamlFile,
  context: Context = { path: undefined, depth: 0, readsTemplates: false },
  strayTemplate?: Finding,
): YamlContainer {
  const outline = locateRules(yaml);
  const engine = context.readsTemplates ? engineOf(yaml.text, context.path) : undefined;
  const embedded = embeddedFiles(outline, context);
  return new YamlContainer(yaml, outline, embedded, engine, undefined, strayTemplate);
}

function skippedFile(kind: UnreadFile["kind"], text: string, why: string, at: Span): UnreadFile {
  return { kind, text, finding: leftAlone({ code: kind, why }, at) };
}

function unreadTemplate(text: string, offset: number): UnreadFile {
  const why = "this is a template (Helm, Jinja or the like), not yet a rule file";
  return skippedFile("template", text, why, spanAt(offset, 2));
}

/** Describes a text that does not parse: with a note if it is a template, and otherwise with the error. */
export function unreadable(text: string, error: SourceError): UnreadFile {
  const mark = templateInInvalidYaml(text, error.at.start);
  if (mark !== undefined) return unreadTemplate(text, mark);
  return { kind: "unreadable", text, finding: error.toFinding() };
}

/** Finds the rule files that are written inside scalars, as in a ConfigMap. */
function embeddedFiles({ scalars, queryOwners }: Outline, context: Context): YamlEmbeddedSite[] {
  if (context.depth >= MAX_EMBEDDING) return [];
  const rules = new Set(queryOwners);
  const isInRule = (place?: Place): boolean =>
    !!place && (rules.has(place) || isInRule(place.parent));
  return scalars.flatMap((place) => (isInRule(place) ? [] : readEmbedded(place, context)));
}

/** A rule that a script or a README quotes must not change, so the scalar's key is considered too. */
function readEmbedded(place: Place, context: Context): YamlEmbeddedSite[] {
  const { node: host, pair, parent } = place;
  if (host.kind !== "scalar" || host.style === "plain") return [];
  const key = textOf(pair?.key) ?? "";
  const isData = /^(?:data|stringData)$/.test(textOf(parent?.pair?.key) ?? "");
  const isRulesName = /\.(?:rules?|alerts)$/.test(key);
  if (/\.(?:md|txt|sh|json|py)$/i.test(key)) return [];
  if (legacyRulesStart(host.value) !== undefined) {
    if (!isRulesName && !hasLegacyAlert(host.value)) return [];
  } else {
    const mayHold = isRulesName ? mayHoldRules : mayHoldYamlRules;
    if (!mayHold(host.value) && !mayHoldGroups(host.value)) return [];
  }

  const isYaml = /^groups:/m.test(host.value);
  const text = isYaml ? withoutRawWrapper(host.value) : host.value;
  // Only a `|` block keeps the bytes and the lines of a template's action.
  const readsTemplates = context.readsTemplates && host.style === "literal";
  const file = readYaml(text, { path: key, depth: context.depth + 1, readsTemplates });
  const isNamedForIt = isData || /rule|alert|\.ya?ml$/i.test(key);
  const isRuleFile =
    "finding" in file
      ? isNamedForIt && (isYaml || file.kind !== "unreadable")
      : isNamedForIt ||
        file.yaml.documents.some((root) => root.kind === "map" && pairOf(root, "groups"));
  return isRuleFile ? [new YamlEmbeddedSite(host, place, key, file)] : [];
}
