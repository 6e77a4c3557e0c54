import { metricNameOf, parseDuration } from "../../languages/promql/literals.js";
import { nodesOfKind } from "../../languages/promql/tree.js";
import { quote } from "../../text/words.js";
import { onQuery } from "../../lint/check.js";
import type { Pattern } from "../pattern.js";
import type { GroupRequirement, Requirement } from "./requirement.js";

/** Requires a group to set `key`. An empty value or a duration of 0 counts as not set. */
export const hasKey =
  (key: string): GroupRequirement =>
  ({ fields, at }) => {
    const value = fields.textOf(key)?.value;
    if (value && parseDuration(value) !== 0) return [];
    return [{ at, message: `${quote(key)} is required; add it` }];
  };

export const hasKnownStrategy: GroupRequirement = ({ strategy: at }) =>
  !at || /^(?:warn|abort|)$/.test(at.value)
    ? []
    : [{ at, message: 'the strategy must be "warn" or "abort"' }];

export const atMostRules =
  (limit: number): GroupRequirement =>
  ({ rules, at }) => {
    const message = `this group has ${rules.length} rules, and ${limit} is the most; split it`;
    return rules.length > limit ? [{ at, message }] : [];
  };

export const limitedTo =
  (most: number): GroupRequirement =>
  ({ limit, at }) => {
    const value = Number(limit?.value.replaceAll("_", "") ?? 0);
    if (value > 0 && value <= most) return [];
    return [{ at: limit ?? at, message: `set "limit" to a number from 1 to ${most}` }];
  };

export const allowedTenants =
  (allowed: Pattern): GroupRequirement =>
  ({ sourceTenants }) =>
    sourceTenants
      .filter(({ name = "" }) => !allowed.test(name))
      .map(({ at }) => ({ at, message: `a source tenant must ${allowed.expectation}` }));

/** Requires `source_tenants` to list each tenant whose metrics the query reads, per `owners`. */
export const listsTenants = (
  owners: ReadonlyMap<string, (metric: string) => boolean>,
  byDefault?: string,
): Requirement =>
  onQuery(({ expr }, { group }) => {
    const listed = group?.sourceTenants.map(({ name }) => name) ?? [];
    const readable = listed.length > 0 ? listed : [byDefault];
    const missing = [...owners].filter(([tenant]) => !readable.includes(tenant));
    return nodesOfKind(expr, "selector").flatMap((at) =>
      missing
        .filter(([, owns]) => owns(metricNameOf(at) ?? ""))
        .map(([tenant]) => ({
          at,
          message: `this metric is from ${quote(tenant)}; add that to the group's source_tenants`,
        })),
    );
  });
