import { oneOf } from "../pattern.js";
import { nameMatches, within, type Bounds } from "../requirements/fields.js";
import * as groups from "../requirements/groups.js";
import { all } from "../requirements/requirement.js";
import { duration, flag, numberOrZero, optional, refuse, type Values } from "../settings.js";
import { patternOf, regexpOrEmpty, texts, optionalMaximum } from "./parameters.js";
import { onGroup } from "./validation.js";

const bounds = { minimum: optional(duration), maximum: optionalMaximum };

function boundsOf({ minimum: min, maximum: max, at }: Values<typeof bounds>): Bounds {
  if (min && max && min.seconds > max.seconds) refuse(at, "the minimum is above the maximum");
  return { min, max };
}

const hasAllowedLimit = onGroup({ limit: numberOrZero }, (p) => groups.limitedTo(p.limit));

export const GROUP = {
  hasAllowedSourceTenants: onGroup({ allowedSourceTenants: texts }, (p) =>
    groups.allowedTenants(oneOf(p.allowedSourceTenants)),
  ),
  // promruval's manual says `mustBeSet` and `hasValidLimit`, but its code says `intervalMustBeSet`
  // and `hasAllowedLimit`. Both spellings are accepted.
  hasAllowedEvaluationInterval: onGroup(
    { ...bounds, intervalMustBeSet: flag, mustBeSet: flag },
    (p) => {
      const allowed = boundsOf(p);
      return all(
        (p.intervalMustBeSet || p.mustBeSet) && groups.hasKey("interval"),
        ({ interval, at }) => (interval?.seconds ? within("interval", interval, at, allowed) : []),
      );
    },
  ),
  hasAllowedLimit,
  hasValidLimit: hasAllowedLimit,
  hasValidPartialResponseStrategy: onGroup({ mustBeSet: flag }, (p) =>
    all(p.mustBeSet && groups.hasKey("partial_response_strategy"), groups.hasKnownStrategy),
  ),
  maxRulesPerGroup: onGroup({ limit: numberOrZero }, (p) => groups.atMostRules(p.limit)),
  groupNameMatchesRegexp: onGroup(regexpOrEmpty, (p) => nameMatches(patternOf(p))),
  hasAllowedQueryOffset: onGroup(bounds, (p) => {
    const allowed = boundsOf(p);
    return ({ queryOffset, at }) => within("query_offset", queryOffset, at, allowed);
  }),
};
