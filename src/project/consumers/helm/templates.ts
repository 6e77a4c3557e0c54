import { parseTemplate } from "../../../languages/go-template/parse.js";
import { isDefinition, type Template } from "../../../languages/go-template/tree.js";
import { stringValue } from "../../../languages/promql/literals.js";
import { SourceError } from "../../../text/diagnostic.js";
import { LineIndex } from "../../../text/lines.js";
import { once } from "../../../text/once.js";
import type { Place } from "./model.js";

/** A text that Helm runs as a template: a file of a chart, or a string that is passed to `tpl`. */
export class TemplateSource {
  constructor(
    readonly path: string,
    readonly text: string,
    /** The lines of a string are not those of a file, so messages point at the call of `tpl`. */
    private readonly caller?: Place,
  ) {}

  readonly parse = once(() => parseTemplate(this.text));
  private readonly lines = once(() => new LineIndex(this.text));

  placeAt(offset: number): Place {
    return this.caller ?? { template: this.path, line: this.lines().positionAt(offset).line };
  }

  /** Lists the `define` and `block` bodies of the text. */
  readonly definitions = once((): Definition[] => {
    const definitionsIn = (nodes: Template): Definition[] =>
      nodes
        .flatMap((node) => (node.kind === "block" ? node.branches : []))
        .flatMap(({ keyword, name, body }) => [
          ...(name && isDefinition(keyword)
            ? [{ name: stringValue(name.text), body, source: this }]
            : []),
          ...definitionsIn(body),
        ]);
    const template = /\b(?:define|block)\s/.test(this.text) ? this.parse() : [];
    return template instanceof SourceError ? [] : definitionsIn(template);
  });
}

export interface Definition {
  readonly name: string;
  readonly body: Template;
  readonly source: TemplateSource;
}
