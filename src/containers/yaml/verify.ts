import { YamlComparison } from "../../languages/yaml/compare.js";
import { confirmReading, type ScalarData } from "../../languages/yaml/confirm.js";
import { parseYaml } from "../../languages/yaml/parse.js";
import {
  textOf,
  type Place,
  type YamlFile,
  type YamlNode,
  type YamlScalar,
} from "../../languages/yaml/tree.js";
import { attempt, SourceError, unsafeResult } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { trimBlanksEnd } from "../../text/lines.js";
import type { Verification } from "../container.js";
import { unmaskedValue, type MaskedTemplate } from "./templates/read-template.js";

/** The new value of each scalar that was edited. */
type Expected = ReadonlyMap<Span | undefined, string>;

/** Reads the new text, and throws a `SourceError` unless only the `expected` scalars have changed. */
export function verifyRewrite(
  { yaml: before, template }: { yaml: YamlFile; template: MaskedTemplate | undefined },
  text: string,
  expected: Expected,
  verification: Verification = "full",
): void {
  const newTemplate = template && attempt(() => template.readAgain(text));
  if (newTemplate instanceof SourceError) throw unsafeResult("break the YAML", 0);

  const isAsExpected = (old: YamlScalar, { value, style }: ScalarData): boolean => {
    const wanted = expected.get(old);
    if (wanted === undefined) return old.value === value && old.style === style;
    // Blank lines at the end mean nothing to a query or a rule file, and block scalars clip them.
    return trimBlanksEnd(wanted) === trimBlanksEnd(value);
  };
  const comparison = new YamlComparison(before, (old, now) => {
    const isMasked = newTemplate && expected.has(old);
    return isAsExpected(old, isMasked ? { ...now, value: unmaskedValue(newTemplate, now) } : now);
  });
  const after = newTemplate?.yaml ?? attempt(() => parseYaml(text, comparison.shareItem));
  if (after instanceof SourceError) throw unsafeResult("break the YAML", 0);

  const changed = comparison.findChange(after);
  if (changed) throw unsafeResult("change other YAML data", changed.start);
  const lost = before.comments.find((comment, i) => comment.text !== after.comments[i]?.text);
  if (lost || before.comments.length !== after.comments.length)
    throw unsafeResult("lose or change a YAML comment", lost?.start ?? 0);
  if (actionsOf(template) !== actionsOf(newTemplate))
    throw unsafeResult("change an action of the template", 0);
  if (verification === "quick") return;

  // The new tree shares list items with the old tree, so it can hold the old form of an edited scalar.
  const misread = confirmReading(before) ?? (confirmReading(after, isAsExpected) && { start: 0 });
  if (misread) throw unsafeResult("rest on a wrong reading of the YAML", misread.start);
}

/** Lists a template's actions in sorted order, because an action in a `by` clause moves with it. */
const actionsOf = (masked: MaskedTemplate | undefined): string =>
  JSON.stringify(masked?.template.actions.map(({ text }) => text).sort() ?? []);

/** Throws a `SourceError` when an edit has given the key at this place the name of another key. */
export function verifyKeys({ pair, parent }: Place, expected: Expected): void {
  if (!pair || !expected.has(pair.key) || parent?.node.kind !== "map") return;
  const nameOf = (key: YamlNode): string | undefined => expected.get(key) ?? textOf(key);
  if (parent.node.pairs.some(({ key }) => key !== pair.key && nameOf(key) === nameOf(pair.key)))
    throw unsafeResult("repeat a key", pair.key.start);
}
