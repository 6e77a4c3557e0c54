import type { Group, Rule } from "../../rules/model.js";
import type { Clock } from "../../text/clock.js";
import type { Finding } from "../../text/diagnostic.js";

// A requirement returns the violations in a rule or a group. The readers for pint and promruval
// share the requirements, and give each one a check name and a severity.

export type Requirement = (rule: Rule, clock: Clock) => Finding[];
export type GroupRequirement = (group: Group, clock: Clock) => Finding[];

export const all =
  <Item>(
    ...requirements: readonly (((item: Item, clock: Clock) => Finding[]) | false | undefined)[]
  ) =>
  (item: Item, clock: Clock): Finding[] =>
    requirements.flatMap((requirement) => (requirement ? requirement(item, clock) : []));
