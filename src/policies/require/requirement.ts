import type { Group, Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";

// The requirements in this folder serve both tools. A reader gives each a name and a severity.

export type Requirement = (rule: Rule) => Finding[];
export type GroupRequirement = (group: Group) => Finding[];

export const all =
  <Item>(...requirements: readonly (((item: Item) => Finding[]) | false | undefined)[]) =>
  (item: Item): Finding[] =>
    requirements.flatMap((requirement) => (requirement ? requirement(item) : []));
