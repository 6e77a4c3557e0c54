import {
  pairOf,
  resolve,
  textOf,
  type Place,
  type YamlFile,
  type YamlNode,
  type YamlScalar,
} from "../../languages/yaml/tree.js";
import { addTo } from "../../text/lists.js";
import type { Outline } from "./locate.js";

/** A scalar that is the `expr` of at least one rule or unit test. */
export interface QueryScalar {
  readonly scalar: YamlScalar;
  readonly place: Place;
  /** The rules and unit tests that use the scalar, directly or through an alias. */
  readonly users: readonly Place[];
  /** This field is true when an anchor shares the scalar with a key other than `expr`. */
  readonly isShared: boolean;
}

/** Returns a rule's `expr` values. In a template there can be several, one in each branch. */
function exprValuesOf(rule: YamlNode, isTemplate: boolean): YamlNode[] {
  if (rule.kind !== "map") return [];
  const own = isTemplate ? rule.pairs.filter(({ key }) => textOf(key) === "expr") : [];
  if (own.length > 0) return own.map(({ value }) => value);
  const pair = pairOf(rule, "expr");
  return pair ? [pair.value] : [];
}

/** Returns the scalars that hold queries, each with the rules that use it. */
export function findQueryScalars(
  yaml: YamlFile,
  outline: Outline,
  isTemplate = false,
): QueryScalar[] {
  const exprValues = new Set<YamlNode>();
  const usersByValue = new Map<YamlNode, Place[]>();
  for (const owner of outline.queryOwners) {
    for (const value of exprValuesOf(owner.node, isTemplate)) {
      exprValues.add(value);
      addTo(usersByValue, resolve(value), owner);
    }
  }
  const otherAliases = yaml.aliases.filter((alias) => !exprValues.has(alias));
  const usedElsewhere = new Set(otherAliases.map(({ target }) => target));
  const sites: QueryScalar[] = [];
  for (const place of outline.scalars) {
    const scalar = place.node;
    const users = usersByValue.get(scalar);
    if (!users || scalar.kind !== "scalar") continue;
    const isShared = usedElsewhere.has(scalar) || !exprValues.has(scalar);
    sites.push({ scalar, place, users, isShared });
  }
  return sites;
}
