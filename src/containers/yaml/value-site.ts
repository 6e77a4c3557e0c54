import { blockIndent } from "../../languages/yaml/scalar-offsets.js";
import { isBlockScalar, isInFlow, type Place, type YamlScalar } from "../../languages/yaml/tree.js";
import { escapeDoubleQuoted, inlineScalar } from "../../languages/yaml/write-scalar.js";
import type { DialectName } from "../../options.js";
import { applyEdits, type Edit } from "../../text/edits.js";
import { lineBreakAt } from "../../text/lines.js";
import { sourceSpan } from "../../text/located-text.js";
import type {
  Container,
  EmbeddedSite,
  Obstacle,
  Splice,
  UnreadFile,
  ValueSite,
} from "../container.js";
import { dialectOfManifest } from "./dialect.js";
import { spliceExpression, spliceQuoted } from "./splice.js";

const QUOTED_FILE: Obstacle = {
  code: "quoted-file",
  why: "a scalar in single quotes cannot hold blocks; write it as a | block",
};

/** A YAML key or value. For a key, `place` is the place of that key's value. */
export class YamlValueSite implements ValueSite {
  constructor(
    readonly text: YamlScalar,
    readonly place: Place,
  ) {}

  edit(edits: readonly Edit[]): Splice | Obstacle {
    const scalar = this.text;
    const value = applyEdits(scalar.value, edits);
    if (scalar.style === "double" || isBlockScalar(scalar))
      return { value, edits: editsInSource(scalar, edits) };
    // A number without quotes, such as a group's `limit`, must stay a number.
    const staysNumber = [scalar.value, value].every((text) => /^-?\d[\d.]*$/.test(text));
    const isPlainSafe =
      inlineScalar(value) === value && !(isInFlow(this.place) && /[,[\]{}]/.test(value));
    if (scalar.style === "single" || !(staysNumber || isPlainSafe))
      return spliceQuoted(scalar, value);
    return { value, edits: [{ start: scalar.start, end: scalar.end, text: value }] };
  }
}

export class YamlEmbeddedSite extends YamlValueSite implements EmbeddedSite {
  constructor(
    text: YamlScalar,
    place: Place,
    readonly key: string,
    readonly content: Container | UnreadFile,
  ) {
    super(text, place);
  }

  impliedDialect(): DialectName | undefined {
    return dialectOfManifest(this.place);
  }

  override edit(edits: readonly Edit[]): Splice | Obstacle {
    const { text: scalar, place, content } = this;
    // A converted 1.x file is new from top to bottom, and these two styles would join its lines.
    const isConverted = "finding" in content && content.kind === "legacy";
    const joinsLines = scalar.style === "folded" || scalar.style === "single";
    if (isConverted && joinsLines && place.pair && !isInFlow(place)) {
      const value = applyEdits(scalar.value, edits).replace(/\n$/, "");
      return spliceExpression(place.pair.key, scalar, value, { block: "always", step: 2 });
    }
    return scalar.style === "single" ? QUOTED_FILE : super.edit(edits);
  }
}

/** Maps edits in the value of a block or a double-quoted scalar to the file, with indents or escapes. */
function editsInSource(scalar: YamlScalar, edits: readonly Edit[]): Edit[] {
  const text = scalar.source;
  const indent = isBlockScalar(scalar) ? " ".repeat(blockIndent(text, scalar)) : undefined;
  return edits.map((inner) => {
    const edit = sourceSpan(scalar, inner);
    if (indent === undefined) {
      // At the start of a wrapped line, a space counts only when it is escaped.
      const escape =
        inner.text.startsWith(" ") && /\s/.test(text.charAt(edit.start - 1)) ? "\\" : "";
      return { ...edit, text: escape + escapeDoubleQuoted(inner.text) };
    }
    const lineBreak = lineBreakAt(text, edit.start);
    const [first = "", ...rest] = inner.text.split("\n");
    return { ...edit, text: [first, ...rest.map((line) => line && indent + line)].join(lineBreak) };
  });
}
