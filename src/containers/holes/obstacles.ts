import type { Run } from "../../languages/actions/runs.js";
import { isIndented, isRawMark } from "../../languages/actions/tree.js";
import type { Obstacle } from "../container.js";

const branch = (why: string): Obstacle => ({ code: "template-branch", why });
const hole = (why: string): Obstacle => ({ code: "placeholder", why });

/** Lists the reasons why a new layout of a query could change what a template renders. */
export const TEMPLATE_OBSTACLES = {
  onlyActions: {
    code: "template-value",
    why: "the whole expression comes from the template's values",
  },

  branches: branch("a branch, a comment or an assignment of the template stands in the expression"),
  continues: branch("what the template writes next could become a part of the expression"),
  movedKey: branch("an action can move the key to another column"),
  filtered: branch(
    "a Jinja filter changes the text of the expression, and could miss it in a new layout",
  ),

  quoted: hole("YAML unescapes what an action writes between quotes, and would not in a block"),
  writesLines: hole("an action can write lines, which are indented for the present layout"),
  rawMark: hole("a mark of Jinja's raw stands in the expression"),
  severalLines: hole("an action spans several lines"),
  syntax: hole("with its actions as names, numbers and strings, the expression does not parse"),
  labelList: hole("the action after group_left or group_right could be a list of labels"),
  splitsToken: hole("a branch holds a part of an operator, a string, a comment or a bracket pair"),
  trims: hole("a trim mark could join the expression to a comment or to the YAML around it"),
  leavesLineEnd: hole(
    "an action would no longer end its line, so a # in its output would hide the rest",
  ),
  opensBlock: hole(
    "an action would open the block, where a space in its output sets the indentation",
  ),
  tagAtLineEnd: hole("a Jinja tag would start or end a line, where Jinja can trim white space"),
  reorders: hole("actions that depend on their order would change places"),
  newAction: hole("the new layout would change where an action starts or ends"),
  tooMany: hole("its actions are too many to tell apart"),
} satisfies Record<string, Obstacle>;

/** Returns the obstacle for actions in a query that cannot be read as a hole, such as an assignment. */
export function obstacleOfStray({ actions }: Run): Obstacle {
  if (actions.some(isIndented)) return TEMPLATE_OBSTACLES.writesLines;
  return actions.every(isRawMark) ? TEMPLATE_OBSTACLES.rawMark : TEMPLATE_OBSTACLES.branches;
}
