import { hasLegacyAlert, legacyRulesStart } from "../../languages/legacy/recognise.js";
import { pairOf, textOf, type Place, type YamlScalar } from "../../languages/yaml/tree.js";
import type { Outline } from "./locate.js";
import type { EmbeddedFile, RuleFile } from "../../rules/model.js";
import { mayHoldGroups, mayHoldRules, mayHoldYamlRules } from "../recognise.js";
import { withoutRawWrapper } from "./templates/detect.js";

/** Reads the text of the scalar `host`, which stands under `key`. */
type Reader = (text: string, key: string, host: YamlScalar, place: Place) => RuleFile;

/** The rule files inside the scalars of a file, as in a ConfigMap. */
export function findEmbedded({ scalars, queryOwners }: Outline, read: Reader): EmbeddedFile[] {
  const rules = new Set(queryOwners);
  const isInRule = (place?: Place): boolean =>
    !!place && (rules.has(place) || isInRule(place.parent));
  return scalars.filter((place) => !isInRule(place)).flatMap((place) => readEmbedded(place, read));
}

/** A rule quoted in a script or a README must stay, so it takes more than the look of the text. */
function readEmbedded(place: Place, read: Reader): EmbeddedFile[] {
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
  const file = read(isYaml ? withoutRawWrapper(host.value) : host.value, key, host, place);
  const isNamedForIt = isData || /rule|alert|\.ya?ml$/i.test(key);
  if (file.kind === "unreadable") {
    return isNamedForIt && isYaml ? [{ host, place, key, file }] : [];
  }
  const isRuleFile =
    file.kind === "yaml" &&
    file.yaml.documents.some((root) => root.kind === "map" && pairOf(root, "groups"));
  return isNamedForIt || isRuleFile ? [{ host, place, key, file }] : [];
}
