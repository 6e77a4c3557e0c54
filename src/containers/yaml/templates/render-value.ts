import { outputFinder, type OutputFinder } from "../../../languages/actions/output.js";
import { parseTemplate } from "../../../languages/actions/parse.js";
import { isIndented, type Engine, type Template } from "../../../languages/actions/tree.js";
import { unescapedVariables } from "../../../languages/actions/unescaped.js";
import type { Piece } from "../../../languages/go-template/strings.js";
import { parseYaml } from "../../../languages/yaml/parse.js";
import { isBlockScalar, type YamlScalar } from "../../../languages/yaml/tree.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";
import type { Span } from "../../../text/edits.js";
import { columnAt, lastIndexAtOrBefore, startsItsLine } from "../../../text/lines.js";
import type { LocatedText } from "../../../text/located-text.js";
import { FILLER, hasForeignMark } from "../../placeholders.js";
import type { YamlContainer } from "../container.js";
import { hasEscapedAction } from "./detect.js";

// A template escapes the `{{ }}` that are meant for Prometheus, as in {{`{{ $labels.job }}`}}. This
// file renders a label or an annotation as far as that is possible without the template's values.

/** A value as a template renders it, with one `FILLER` for each hole. */
export interface RenderedValue extends LocatedText {
  /** This field is true when a hole may write actions for Prometheus, as a call of `include` can. */
  readonly mayGetActions: boolean;
}

/** `unchanged` means that the value has no action, and `unknown` that its result cannot be told. */
export type Rendering = RenderedValue | "unchanged" | "unknown";

const MAY_WRITE_ACTIONS = /\{\{-?\s*(?:include|template|tpl)\b|\{%[-+]?\s*include\b|\$\w+\s*:=/;

/** Renders the values of a file that a template engine expands as a whole. */
export class ValueRenderer {
  private readonly outputIn: OutputFinder;
  readonly engine: Engine;

  private constructor(
    private readonly file: YamlContainer,
    private readonly template: Template,
  ) {
    this.outputIn = outputFinder(template);
    this.engine = template.engine;
  }

  /** Returns undefined for a file that is not known to be a template. */
  static of(file: YamlContainer, isHelmTemplate: boolean): ValueRenderer | undefined {
    const { text } = file;
    const read = file.template?.template;
    if (!read && !isHelmTemplate) return undefined;
    // A `.tpl` file with a bare `{{ $labels.job }}` cannot be for Go, so only its `${…}` are actions.
    const isForTerraform =
      read?.engine === "go" &&
      !isHelmTemplate &&
      text.includes("${") &&
      !hasForeignMark(text) &&
      unescapedVariables(text).length > 0;
    const engine = isForTerraform ? "terraform" : "go";
    const template = read && !isForTerraform ? read : attempt(() => parseTemplate(text, engine));
    return template instanceof SourceError ? undefined : new ValueRenderer(file, template);
  }

  render(key: YamlScalar, value: YamlScalar): Rendering {
    const { text } = this.template;
    // A value that has an anchor or comes by an alias is rendered without its key.
    const followsKey = /^\s*:?\s*$/.test(this.file.yaml.text.slice(key.end, value.start));
    const isWithKey = followsKey && key.end <= value.start;
    const column = columnAt(text, key.start);
    const span = { start: isWithKey ? key.end : value.start, end: this.endOf(value, column) };
    const written = text.slice(span.start, span.end);
    if (!/[{}]/.test(written)) return "unchanged";
    const pieces = this.outputIn(span);
    if (!pieces) return "unknown";
    const output = joinPieces(pieces, span);
    if (output.value === written && !value.value.includes(FILLER)) return "unchanged";
    const mayGetActions = MAY_WRITE_ACTIONS.test(written);
    // Text without an action for Prometheus has nothing to check, so it need not be decoded.
    if (!output.value.includes("{{")) return { ...output, mayGetActions };
    const decoded = decodeAsYaml(output, " ".repeat(column) + (isWithKey ? "key" : "key: "));
    return decoded ? { ...decoded, mayGetActions } : "unknown";
  }

  /** Masking blanks a line that has only actions, so the value may go on below its scalar. */
  private endOf(value: YamlScalar, keyColumn: number): number {
    const { template: masked, yaml, text } = this.file;
    const nextText = /\S|$/g;
    nextText.lastIndex = value.end;
    const below = { start: value.end, end: nextText.exec(yaml.text)?.index ?? value.end };
    const mayContinue = value.style === "plain" || isBlockScalar(value);
    const continuation = (mayContinue ? masked?.runsIn(below) : undefined)?.filter(
      ({ isHole, start, actions }) =>
        isHole &&
        (actions.some(isIndented)
          ? isBlockScalar(value) || !startsItsLine(text, start)
          : columnAt(text, start) > keyColumn),
    );
    let end = continuation?.at(-1)?.end ?? value.end;
    // The `{{ end }}` of a block that opens in the value is masked too.
    for (const { actions } of masked?.runsIn({ start: value.start, end }) ?? []) {
      const block = actions[0] && masked?.template.blocks.get(actions[0]);
      if (block && block.close.end <= below.end) end = Math.max(end, block.close.end);
    }
    return end;
  }
}

/** Renders a variable of Ansible that has Jinja's escapes. Ansible expands it after YAML is decoded. */
export function renderVariable(value: YamlScalar): Rendering {
  const isJinja = /\{%[-+]?\s*raw\b|\{\{-?\s*'[^']*\{\{/.test(value.value);
  if (!isJinja || value.tag === "!unsafe") return "unchanged";
  const template = attempt(() => parseTemplate(value.value, "jinja"));
  const whole = { start: 0, end: value.value.length };
  const pieces = template instanceof SourceError ? undefined : outputFinder(template)(whole);
  if (!pieces) return "unknown";
  const output = joinPieces(pieces, whole);
  return {
    start: value.start,
    end: value.end,
    value: output.value,
    sourceOffset: (offset) => value.sourceOffset(output.sourceOffset(offset)),
    mayGetActions: MAY_WRITE_ACTIONS.test(value.value),
  };
}

/** Returns true for text that a template engine may still expand, as Helm's `tpl` does with values. */
export const mayBeExpanded = (text: string): boolean =>
  hasEscapedAction(text) || hasForeignMark(text);

function joinPieces(pieces: readonly Piece[], span: Span): LocatedText {
  let value = "";
  const starts: number[] = [];
  for (const { text = FILLER } of pieces) {
    starts.push(value.length);
    value += text;
  }
  const sourceOffset = (offset: number): number => {
    const index = lastIndexAtOrBefore(starts, offset);
    const piece = pieces[index];
    return piece ? Math.min(piece.start + offset - (starts[index] ?? 0), piece.end) : span.start;
  };
  return { ...span, value, sourceOffset };
}

/** Reads rendered text as the value of a key, since YAML undoes its quotes only after the rendering. */
function decodeAsYaml(output: LocatedText, prefix: string): LocatedText | undefined {
  const yaml = attempt(() => parseYaml(`${prefix}${output.value}\n`));
  const root = yaml instanceof SourceError ? undefined : yaml.documents[0];
  const scalar = root?.kind === "map" && root.pairs.length === 1 && root.pairs[0]?.value;
  if (!scalar || scalar.kind !== "scalar") return undefined;
  const sourceOffset = (offset: number): number =>
    output.sourceOffset(scalar.sourceOffset(offset) - prefix.length);
  return { start: output.start, end: output.end, value: scalar.value, sourceOffset };
}
