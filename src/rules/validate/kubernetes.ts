import {
  allPairs,
  isNullKey,
  textOf,
  valueOf,
  visitYaml,
  type YamlMap,
  type YamlNode,
  type YamlScalar,
} from "../../languages/yaml/tree.js";
import { YamlContainer } from "../../containers/yaml/container.js";
import type { Finding } from "../../text/diagnostic.js";
import {
  entriesOf,
  itemsOf,
  mapsAmong,
  scalarOf,
  YamlFields,
} from "../../containers/yaml/fields.js";
import { FILE_KEYS, GROUP_KEYS, RULE_KEYS, type Schemas } from "../../containers/yaml/schema.js";
import { quote } from "../../text/words.js";
import type { RuleSet } from "../model.js";
import { fatal, fullSchema, GO_NUMBER, type LoadSettings } from "./keys.js";

// Kubernetes reads a manifest as YAML 1.1, and refuses a number or a boolean where the schema has a
// string. Prometheus takes the text of any scalar.

const BOOLEAN = /^(?:[yYnN]|[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF|[Tt]rue|TRUE|[Ff]alse|FALSE)$/;
const NOT_FINITE = /^(?:[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/;

function typeOf({ style, tag, value }: YamlScalar): "number" | "boolean" | undefined {
  if (style !== "plain" || tag) return undefined;
  if (BOOLEAN.test(value)) return "boolean";
  return GO_NUMBER.test(value) || NOT_FINITE.test(value) ? "number" : undefined;
}

const TEXT_KEYS = ["name", "interval", "query_offset", "alert", "record", "for", "keep_firing_for"];

/** Returns the values of a group or a rule that Kubernetes needs as strings. `expr` may be an integer too. */
function textsOf(map: YamlMap): YamlScalar[] {
  const expr = scalarOf(map, "expr");
  const isFraction = expr && Number(expr.value) % 1 > 0;
  const entries = ["labels", "annotations"].flatMap((key) => entriesOf(map, key));
  return [
    ...TEXT_KEYS.flatMap((key) => scalarOf(map, key) ?? []),
    ...(isFraction ? [expr] : []),
    ...entries.map(({ value }) => value),
  ];
}

/** Returns the `metadata` of each document whose `spec` is one of these mappings. */
const metadataOf = (documents: readonly YamlNode[], specs: readonly YamlMap[]): YamlMap[] =>
  mapsAmong(documents).flatMap(({ map: manifest }) => {
    const spec = valueOf(manifest, "spec");
    const metadata = valueOf(manifest, "metadata");
    return metadata?.kind === "map" && specs.some((map) => map === spec) ? metadata : [];
  });

const mapsUnder = (map: YamlMap, key: string): YamlMap[] =>
  mapsAmong(itemsOf(map, key)).map((item) => item.map);

/** Returns the `spec` of each manifest that holds rules. */
const specsOf = ({ roots }: RuleSet): YamlMap[] =>
  roots.flatMap(({ fields, isDocument }) =>
    !isDocument && fields instanceof YamlFields ? fields.map : [],
  );

/** Kubernetes converts a manifest to JSON, and so refuses the null keys that Prometheus would drop. */
export function nullKeysInManifests(set: RuleSet): Finding[] {
  const specs = specsOf(set);
  const groups = specs.flatMap((spec) => mapsUnder(spec, "groups"));
  const rules = groups.flatMap((group) => mapsUnder(group, "rules"));
  const message =
    "Kubernetes reads this key as null, and refuses the manifest; put a name in quotes";
  return [...specs, ...groups, ...rules]
    .flatMap((map) => [map, valueOf(map, "labels"), valueOf(map, "annotations")])
    .flatMap((value) => (value?.kind === "map" ? allPairs(value) : []))
    .flatMap(({ key }) => (isNullKey(key) ? fatal(key, message) : []));
}

export function refusedByKubernetes(set: RuleSet): Finding[] {
  const { container } = set;
  if (!(container instanceof YamlContainer)) return [];
  const specs = specsOf(set);
  const groups = specs.flatMap((spec) => mapsUnder(spec, "groups"));
  const rules = groups.flatMap((group) => mapsUnder(group, "rules"));
  return [...metadataOf(container.yaml.documents, specs), ...groups, ...rules]
    .flatMap(textsOf)
    .flatMap((scalar) => {
      const type = typeOf(scalar);
      const message = `Kubernetes reads this as a ${type ?? ""}, and refuses the manifest; write "${scalar.value}" in quotes`;
      return type ? fatal(scalar, message) : [];
    });
}

/** Returns the keys that some server knows, and that the Prometheus operator's CRD does not have. */
function extraKeysOf(map: YamlMap, schemas: Schemas, settings: LoadSettings): YamlNode[] {
  // The CRD has the keys of Prometheus 3.16 and of Thanos. `checkKeys` reports a key that no server knows.
  const inCrd = { ...schemas.prometheus, ...schemas.thanos };
  const isExtra = (name: string): boolean =>
    !Object.hasOwn(inCrd, name) &&
    Object.hasOwn(fullSchema(schemas, settings.prometheusKeysOnly), name);
  return allPairs(map).flatMap(({ key }) => (isExtra(textOf(key) ?? "") ? key : []));
}

function extraKeysInSpec(spec: YamlMap, settings: LoadSettings): YamlNode[] {
  const groups = mapsUnder(spec, "groups");
  const rules = groups.flatMap((group) => mapsUnder(group, "rules"));
  return [
    ...extraKeysOf(spec, FILE_KEYS, settings),
    ...groups.flatMap((group) => extraKeysOf(group, GROUP_KEYS, settings)),
    ...rules.flatMap((rule) => extraKeysOf(rule, RULE_KEYS, settings)),
  ];
}

/**
 * Reports the keys of a `PrometheusRule`, such as vmalert's `concurrency`, that its CRD lacks. The
 * finding is a warning, because the manifest is refused only by a client that asks for strict validation.
 */
export function keysOutsideCrd(set: RuleSet, settings: LoadSettings): Finding[] {
  const extraKeys = specsOf(set).flatMap((spec) => {
    const keys = extraKeysInSpec(spec, settings);
    return keys.length > 0 ? { spec, keys } : [];
  });
  if (extraKeys.length === 0 || !(set.container instanceof YamlContainer)) return [];
  const prometheusRuleSpecs = new Set<YamlNode | undefined>();
  visitYaml(set.container.yaml, ({ node }) => {
    if (node.kind === "map" && textOf(valueOf(node, "kind")) === "PrometheusRule")
      prometheusRuleSpecs.add(valueOf(node, "spec"));
    return true;
  });
  return extraKeys
    .flatMap(({ spec, keys }) => (prometheusRuleSpecs.has(spec) ? keys : []))
    .map((key) => {
      const message = `a PrometheusRule has no key ${quote(textOf(key) ?? "")}, so kubectl refuses the manifest by default, and Kubernetes otherwise drops the key; remove it`;
      return { severity: "warning", at: key, message };
    });
}
