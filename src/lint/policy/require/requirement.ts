import type { Violation } from "../../check.js";
import type { Group, Rule } from "../../model/rule.js";

// The requirements in this folder serve both tools. A reader gives each a name and a severity.

export type Requirement = (rule: Rule) => Violation[];
export type GroupRequirement = (group: Group) => Violation[];

export const all =
  <Item>(...requirements: readonly (((item: Item) => Violation[]) | false | undefined)[]) =>
  (item: Item): Violation[] =>
    requirements.flatMap((requirement) => (requirement ? requirement(item) : []));
