import type { Group, Rule } from "../../rules/model.js";
import type { Clock } from "../../text/clock.js";
import type { Finding } from "../../text/diagnostic.js";

// The requirements in this folder serve both tools. A reader gives each a name and a severity.

export type Requirement = (rule: Rule, clock: Clock) => Finding[];
export type GroupRequirement = (group: Group, clock: Clock) => Finding[];

export const all =
  <Item>(
    ...requirements: readonly (((item: Item, clock: Clock) => Finding[]) | false | undefined)[]
  ) =>
  (item: Item, clock: Clock): Finding[] =>
    requirements.flatMap((requirement) => (requirement ? requirement(item, clock) : []));
