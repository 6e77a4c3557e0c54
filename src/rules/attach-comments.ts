import type { YamlComment, YamlFile, YamlNode } from "../languages/yaml/tree.js";
import { spanAt } from "../text/diagnostic.js";
import { byStart } from "../text/edits.js";
import { columnAt, lineStart } from "../text/lines.js";
import { addTo } from "../text/lists.js";
import { findTouched } from "../text/spans.js";
import type { Comment } from "./model.js";

/** Matches white space, and the dashes, anchors and tags that can precede a list item or a mapping. */
const LEAD_IN = /(?:\s|-{1,3}(?=\s)|[&!]\S*)*/y;

/** Groups consecutive comments into runs. `next` is the offset of the content that follows a run. */
function runsOf({ text, comments }: YamlFile): { run: YamlComment[]; next: number }[] {
  const runs: { run: YamlComment[]; next: number }[] = [];
  for (const comment of comments) {
    const last = runs.at(-1);
    const current = last?.next === comment.start ? last : { run: [], next: 0 };
    if (current !== last) runs.push(current);
    LEAD_IN.lastIndex = comment.end;
    LEAD_IN.test(text);
    current.next = LEAD_IN.lastIndex;
    current.run.push(comment);
  }
  return runs;
}

function finder(items: readonly { node: YamlNode }[]): (offset: number) => YamlNode | undefined {
  const find = findTouched(items.map(({ node }) => node).sort(byStart));
  return (offset) => find(spanAt(offset));
}

/** Maps each rule or group to the comments in or above it. The other comments have the key `undefined`. */
export function attachComments(
  yaml: YamlFile,
  groups: readonly { node: YamlNode }[],
  rules: readonly { node: YamlNode }[],
): Map<YamlNode | undefined, Comment[]> {
  const { text } = yaml;
  const [groupAt, ruleAt] = [finder(groups), finder(rules)];
  const owned = new Map<YamlNode | undefined, Comment[]>();

  for (const { run, next } of runsOf(yaml)) {
    let previous = (run[0]?.start ?? 0) - 1;
    while (/\s/.test(text.charAt(previous))) previous--;
    const nextIndent =
      next < text.length ? text.slice(lineStart(text, next), next + 1).search(/\S/) : 0;
    let touchesPrevious = true;
    let end = previous + 1;
    for (const comment of run) {
      const gap = text.slice(end, comment.start);
      touchesPrevious &&= !/\n\s*\n/.test(gap);
      const isBeside =
        end > 0 && comment === run[0] && !/[\r\n]/.test(gap) && text[previous] !== "-";
      // A comment right below a rule belongs to that rule if it is indented more than the next content.
      const isBelow = touchesPrevious && columnAt(text, comment.start) > nextIndent;
      const owner = isBeside
        ? (ruleAt(previous) ?? groupAt(previous))
        : ((isBelow ? ruleAt(previous) : undefined) ?? ruleAt(next) ?? groupAt(next));
      addTo(owned, owner, comment);
      end = comment.end;
    }
  }
  return owned;
}
