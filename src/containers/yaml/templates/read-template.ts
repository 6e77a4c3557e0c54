import { nextTextFinder, type NextText } from "../../../languages/actions/next-text.js";
import { parseTemplate } from "../../../languages/actions/parse.js";
import { runsOf, type Run } from "../../../languages/actions/runs.js";
import type { Engine, Template } from "../../../languages/actions/tree.js";
import { parseYaml } from "../../../languages/yaml/parse.js";
import type { YamlFile, YamlScalar } from "../../../languages/yaml/tree.js";
import { attempt, SourceError, spanAt } from "../../../text/diagnostic.js";
import { applyEdits, type Edit, type Span } from "../../../text/edits.js";
import { lastIndexAtOrBefore, lineEnd } from "../../../text/lines.js";
import type { TemplateActions } from "../../container.js";
import { FILLER } from "../../placeholders.js";
import { maskTemplate } from "./mask.js";

/** A template that was parsed as YAML after its actions were masked, with all its branches at once. */
export interface MaskedTemplate extends TemplateActions {
  readonly template: Template;
  /** The tree of the masked text, which has `FILLER` for holes and white space for other actions. */
  readonly yaml: YamlFile;
  /** Returns true when a run of actions was masked with `FILLER`, and not with white space. */
  readonly isFilled: (run: Run) => boolean;
  readonly runsIn: (span: Span) => readonly Run[];
  readonly nextText: (offset: number) => NextText;
  /** Reads an edited text of this template in the same way. It can throw a `SourceError`. */
  readonly readAgain: (text: string) => MaskedTemplate;
}

/** This callback finds the `|` blocks that hold a rule file, as in a ConfigMap. */
type BlockFinder = (yaml: YamlFile) => readonly YamlScalar[];

/** Masks a template's actions and parses the rest as YAML. Throws a `SourceError` if either step fails. */
export function readTemplate(text: string, engine: Engine, find: BlockFinder): MaskedTemplate {
  const taken = text.indexOf(FILLER);
  if (taken >= 0) throw new SourceError("it holds the character U+E000", spanAt(taken, 1));
  const template = parseTemplate(text, engine);
  const runs = runsOf(template);
  const masked = maskTemplate(template, runs);
  const yaml = attempt(() => parseYaml(masked.text));
  if (yaml instanceof SourceError)
    throw new SourceError(`without its actions, it is ${yaml.message}`, yaml.at);

  const starts = runs.map(({ start }) => start);
  const result: MaskedTemplate = {
    template,
    yaml: withBlocksInlined(yaml, find(yaml)),
    isFilled: (run) => masked.filled.has(run),
    runsIn: ({ start, end }) =>
      runs.slice(
        lastIndexAtOrBefore(starts, start - 1) + 1,
        lastIndexAtOrBefore(starts, end - 1) + 1,
      ),
    nextText: nextTextFinder(template),
    readAgain: (edited) => readTemplate(edited, engine, find),
    hasActionIn: (span) => result.runsIn(span).length > 0,
    hasFixedKeys: (map) => hasFixedKeys(result, map),
  };
  return result;
}

/** Returns false when a branch or an action can add a key to this mapping, or remove one. */
function hasFixedKeys(masked: MaskedTemplate, map: Span): boolean {
  const { text } = masked.yaml;
  const written = text.slice(map.start, map.end).trimEnd();
  const end = map.start + written.length;
  const nextText = /\S|$/g;
  nextText.lastIndex = end;
  const below = masked.runsIn({ start: end, end: nextText.exec(text)?.index ?? end });
  return (
    masked.runsIn({ start: map.start, end }).every(masked.isFilled) &&
    !below.some(({ isHole }) => isHole) &&
    !written.includes(`${FILLER}:`)
  );
}

/**
 * Parses the text again with the `|` headers of these blocks blanked out. The rule files in the
 * blocks then become part of the outer tree, with the same columns as the actions around them.
 */
function withBlocksInlined(yaml: YamlFile, hosts: readonly YamlScalar[]): YamlFile {
  if (hosts.length === 0) return yaml;
  const { text } = yaml;
  const edits = hosts.flatMap(({ start, end }): Edit[] => {
    const header = { start, end: lineEnd(text, start) };
    const documentStart = /^\s*?( +---)\s/d.exec(text.slice(header.end, end))?.indices?.[1];
    const marker = documentStart && spanAt(header.end + documentStart[1] - 3, 3);
    const blanked = marker ? [header, marker] : [header];
    return blanked.map((span) => ({ ...span, text: " ".repeat(span.end - span.start) }));
  });
  const opened = attempt(() => parseYaml(applyEdits(text, edits)));
  return opened instanceof SourceError ? yaml : opened;
}

/** Returns a scalar's value with the template's actions put back in place of `FILLER`. */
export function unmaskedValue(masked: MaskedTemplate, scalar: YamlScalar): string {
  const holes = masked.runsIn(scalar).filter(masked.isFilled);
  let next = 0;
  return scalar.value.replace(new RegExp(`${FILLER}+`, "g"), (filler) => {
    const hole = holes[next++];
    return hole ? masked.template.text.slice(hole.start, hole.end) : filler;
  });
}
