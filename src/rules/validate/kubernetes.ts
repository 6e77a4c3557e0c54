import {
  valueOf,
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
import type { RuleSet } from "../model.js";
import { fatal, GO_NUMBER } from "./keys.js";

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

export function refusedByKubernetes({ container, roots }: RuleSet): Finding[] {
  if (!(container instanceof YamlContainer)) return [];
  const mapsUnder = (map: YamlMap, key: string): YamlMap[] =>
    mapsAmong(itemsOf(map, key)).map((item) => item.map);
  const specs = roots.flatMap(({ fields, isDocument }) =>
    !isDocument && fields instanceof YamlFields ? fields.map : [],
  );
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
