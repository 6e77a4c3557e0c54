import { YamlComparison } from "../../languages/yaml/compare.js";
import type { YamlScalar } from "../../languages/yaml/tree.js";
import type { YamlRules } from "../../rules/model.js";
import { readAgain } from "../../rules/read-file.js";
import { unmaskedValue, type MaskedTemplate } from "./templates/read-template.js";
import { attempt, SourceError } from "../../text/diagnostic.js";
import { trimBlanksEnd } from "../../text/lines.js";
import { unsafeResult } from "../../format/query.js";

/** Reads the new text again, and throws unless only the `expected` scalars have changed. */
export function verifyRewrite(
  file: YamlRules,
  text: string,
  expected: ReadonlyMap<YamlScalar, string>,
): void {
  // Plain YAML is compared while it is read, and a template only after that.
  let maskedAgain: MaskedTemplate | undefined = undefined;
  const comparison = new YamlComparison(file.yaml, (a, b) => {
    const value = expected.get(a);
    if (value === undefined) return a.value === b.value && a.style === b.style;
    const written = maskedAgain ? unmaskedValue(maskedAgain, b) : b.value;
    // Blank lines at the end mean nothing to a query or a rule file, and blocks clip them.
    return trimBlanksEnd(value) === trimBlanksEnd(written);
  });
  const again = attempt(() => readAgain(file, text, comparison.shareItem));
  if (again instanceof SourceError) throw unsafeResult("break the YAML", 0);
  maskedAgain = again.masked;
  const [before, after] = [file.yaml, again.yaml];

  const changed = comparison.findChange(after);
  if (changed) throw unsafeResult("change other YAML data", changed.start);

  const lost = before.comments.find((comment, i) => comment.text !== after.comments[i]?.text);
  if (lost || before.comments.length !== after.comments.length) {
    throw unsafeResult("lose or change a YAML comment", lost?.start ?? 0);
  }
  if (actionsOf(file.masked) !== actionsOf(again.masked))
    throw unsafeResult("change an action of the template", 0);
}

/** Sorted, because an action in a `by` clause moves with it. */
const actionsOf = (masked: MaskedTemplate | undefined): string =>
  JSON.stringify(masked?.template.actions.map(({ text }) => text).sort() ?? []);
