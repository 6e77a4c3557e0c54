import { pairOf, textOf, valueOf, type Place, type YamlMap } from "../../languages/yaml/tree.js";
import type { DialectName } from "../../options.js";
import { hasAny, isVmalertGroup } from "./locate.js";
import { RULE_KEYS } from "./schema.js";

/** Returns the dialect that the Kubernetes manifest around a node implies, such as MetricsQL for `VMRule`. */
export function dialectOfManifest(place: Place | undefined): DialectName | undefined {
  for (let outer = place; outer; outer = outer.parent) {
    if (outer.node.kind !== "map") continue;
    if (textOf(valueOf(outer.node, "kind")) === "VMRule") return "metricsql";
    if (isForLoki(outer.node)) return "logql";
  }
  return undefined;
}

/** Recognises a resource of Loki's operator, or the `loki_rule` label by which Loki's chart finds rules. */
function isForLoki(manifest: YamlMap): boolean {
  if (textOf(valueOf(manifest, "apiVersion"))?.startsWith("loki.grafana.com/")) return true;
  const metadata = valueOf(manifest, "metadata");
  const labels = metadata?.kind === "map" ? valueOf(metadata, "labels") : undefined;
  return labels?.kind === "map" && !!pairOf(labels, "loki_rule");
}

/** Returns true when a rule or its group has a key that only vmalert knows. */
export function hasVmalertKeys({ node: rule, parent }: Place): boolean {
  const group = parent?.parent?.node;
  if (group?.kind === "map" && isVmalertGroup(group)) return true;
  return rule.kind === "map" && hasAny(rule, Object.keys(RULE_KEYS.victoriaMetrics));
}
