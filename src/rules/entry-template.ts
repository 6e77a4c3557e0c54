import { FILLER } from "../containers/placeholders.js";
import type { YamlContainer } from "../containers/yaml/container.js";
import {
  mayBeExpanded,
  renderVariable,
  ValueRenderer,
  type RenderedValue,
} from "../containers/yaml/templates/render-value.js";
import { unknownNames, VMALERT_VOCABULARY } from "../languages/go-template/names.js";
import { parseTemplate } from "../languages/go-template/parse.js";
import { operandsIn } from "../languages/go-template/tree.js";
import type { YamlScalar } from "../languages/yaml/tree.js";
import { SourceError } from "../text/diagnostic.js";
import type { LocatedText } from "../text/located-text.js";
import { once } from "../text/once.js";
import type { Entry } from "./model.js";
import { afterSubstitution } from "./substitution.js";

export interface FileOfEntries {
  readonly container: YamlContainer;
  readonly isHelmTemplate: boolean;
  /** This field is true when Flux may substitute variables: in any manifest, or in a rule file with a `${X}`. */
  readonly maySubstitute: boolean;
}

/** Describes the rule or group that a label or an annotation belongs to. */
export interface EntryOwner {
  readonly isInValues: boolean;
  readonly isVictoriaMetrics: boolean;
}

/** Works out the template that the server gets for each label and annotation of one file. */
export class EntryReader {
  private readonly renderer: ValueRenderer | undefined;
  private readonly hasSignOfTemplate = once(() => mayBeExpanded(this.file.container.text));

  constructor(private readonly file: FileOfEntries) {
    // The container has an engine only in the editions that read templates.
    const { container, isHelmTemplate } = file;
    this.renderer = container.engine && ValueRenderer.of(container, isHelmTemplate);
  }

  read(key: YamlScalar, value: YamlScalar, owner: EntryOwner): Entry {
    const isVariable = owner.isInValues && this.file.container.engine !== undefined;
    const rendering =
      this.renderer?.render(key, value) ?? (isVariable ? renderVariable(value) : "unchanged");
    if (rendering === "unchanged") return this.asWritten(key, value, owner);
    if (rendering === "unknown" || !canBeChecked(rendering))
      return { key, value, template: withText(value, ""), isFinal: false, hasUnknownPart: true };
    const template = this.substitute(rendering);
    const hasUnknownPart = template.value === "" || template.value.includes(FILLER);
    return { key, value, template, isFinal: !owner.isInValues, hasUnknownPart };
  }

  private asWritten(key: YamlScalar, value: YamlScalar, owner: EntryOwner): Entry {
    const template = this.substitute(value);
    const hasUnknownPart =
      value.value.includes("{{") && (template.value === "" || mayBeExpanded(value.value));
    return { key, value, template, isFinal: this.isFinal(value, owner), hasUnknownPart };
  }

  private isFinal(value: YamlScalar, { isInValues, isVictoriaMetrics }: EntryOwner): boolean {
    const { strayTemplate, template } = this.file.container;
    if (!this.renderer && (strayTemplate || template?.hasActionIn(value))) return false;
    // vmalert fills in `%{NAME}` from its environment, and its charts pass rule files through `tpl`.
    if (isVictoriaMetrics && value.value.includes("%{")) return false;
    if (isVictoriaMetrics && !this.renderer && this.hasSignOfTemplate()) return false;
    // Ansible expands no `{{ }}` in a value that has the tag `!unsafe`.
    return !isInValues || value.tag === "!unsafe";
  }

  private substitute(text: LocatedText): LocatedText {
    if (!this.file.maySubstitute) return text;
    const substituted = afterSubstitution(text.value);
    return substituted === text.value ? text : withText(text, substituted);
  }
}

const withText = (original: LocatedText, value: string): LocatedText => ({
  start: original.start,
  end: original.end,
  value,
  sourceOffset: (offset) => original.sourceOffset(offset),
});

/** Returns false when a hole, or a second rendering, could make a finding on this text untrue. */
function canBeChecked({ value, mayGetActions }: RenderedValue): boolean {
  if (mayBeExpanded(value)) return false;
  if (!value.includes(FILLER)) return true;
  const template = parseTemplate(value);
  if (template instanceof SourceError) return false;
  if (operandsIn(template).some(({ word }) => word.text.includes(FILLER))) return false;
  return !mayGetActions || unknownNames(template, VMALERT_VOCABULARY).length === 0;
}
