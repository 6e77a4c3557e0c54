import { hasLegacyAlert, legacyRulesStart } from "../../languages/legacy/recognise.js";
import { textOf, type Place, type YamlScalar } from "../../languages/yaml/tree.js";
import type { Outline } from "./locate.js";
import type { Container, UnreadFile } from "../container.js";
import { mayHoldGroups, mayHoldRules, mayHoldYamlRules } from "../recognise.js";
import { withoutRawWrapper } from "./templates/detect.js";
import { YamlEmbeddedSite } from "./value-site.js";

/** This callback parses the text of the scalar `host` as a file, with `key` as its name. */
type Reader = (
  text: string,
  key: string,
  host: YamlScalar,
) => (Container & { readonly hasGroupsKey: boolean }) | UnreadFile;

/** Finds the rule files that are written inside scalars, as in a ConfigMap. */
export function findEmbedded({ scalars, queryOwners }: Outline, read: Reader): YamlEmbeddedSite[] {
  const rules = new Set(queryOwners);
  const isInRule = (place?: Place): boolean =>
    !!place && (rules.has(place) || isInRule(place.parent));
  return scalars.filter((place) => !isInRule(place)).flatMap((place) => readEmbedded(place, read));
}

/** A rule that a script or a README quotes must not change, so the scalar's key is considered too. */
function readEmbedded(place: Place, read: Reader): YamlEmbeddedSite[] {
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
  const file = read(isYaml ? withoutRawWrapper(host.value) : host.value, key, host);
  const isNamedForIt = isData || /rule|alert|\.ya?ml$/i.test(key);
  const isRuleFile =
    "finding" in file
      ? isNamedForIt && (isYaml || file.kind !== "unreadable")
      : isNamedForIt || file.hasGroupsKey;
  return isRuleFile ? [new YamlEmbeddedSite(host, place, key, file)] : [];
}
