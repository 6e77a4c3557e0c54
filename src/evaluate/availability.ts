import {
  ASSUMED_VERSION,
  DURATION_ARITHMETIC,
  featuresIn,
  flagNeededIn,
  isMissingFrom,
  type FeatureUse,
} from "../languages/promql/features.js";
import type { Query } from "../languages/promql/tree.js";
import type { Finding } from "../text/diagnostic.js";
import { quote } from "../text/words.js";
import type { Engine } from "./versions.js";

function describe({ feature, text }: FeatureUse): string {
  switch (feature.kind) {
    case "function":
      return `${feature.name}()`;
    case "operator":
      return `the operator ${quote(text)}`;
    case "modifier":
      return quote(text);
    case "name":
      return /^["'`]/.test(text) ? feature.name : `the bare name ${quote(text)}`;
    case "literal":
      return feature.name === DURATION_ARITHMETIC ? "a computed duration" : feature.name;
  }
}

/** Finds the syntax in a query that the imitated promtool would refuse, given its version and flags. */
export function unavailableIn({ expr }: Query, engine: Engine): Finding[] {
  const version = engine.prometheus2Behaviour.has("olderLanguage") ? "2.42" : ASSUMED_VERSION;
  const enabledFlags: ReadonlySet<string> = engine.features;
  return featuresIn(expr).flatMap((use) => {
    const { feature, at } = use;
    if (isMissingFrom(feature, version))
      return { at, message: `Prometheus ${version} does not know ${describe(use)}` };
    const flag = flagNeededIn(feature, version);
    if (!flag || enabledFlags.has(flag)) return [];
    return { at, message: `${describe(use)} needs --enable-feature=${flag}` };
  });
}
