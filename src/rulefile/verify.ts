import { unsafeResult } from "../promql/format.js";
import { attempt, SourceError } from "../text/diagnostic.js";
import { trimBlanksEnd } from "../text/lines.js";
import { parseYaml } from "./yaml/parse.js";
import type { YamlFile, YamlNode, YamlScalar } from "./yaml/tree.js";

/** Reads the new text again, and throws unless only the `expected` scalars have changed. */
export function verifyRewrite(
  before: YamlFile,
  text: string,
  expected: ReadonlyMap<YamlScalar, string>,
): void {
  const after = attempt(() => parseYaml(text));
  if (after instanceof SourceError) throw unsafeResult("break the YAML", 0);
  const counterparts = new Map<YamlNode, YamlNode>();

  const compareAll = (a: readonly YamlNode[], b: readonly YamlNode[], at: number): void => {
    if (a.length !== b.length) throw unsafeResult("change the YAML's structure", at);
    for (const [i, node] of a.entries()) {
      const other = b[i] as YamlNode;
      if (!isSame(node, other)) throw unsafeResult("change another YAML value", node.start);
      if (before.aliases.length > 0) counterparts.set(node, other);
    }
  };

  const isSame = (a: YamlNode, b: YamlNode): boolean => {
    if (a.kind === "alias") return b.kind === "alias" && counterparts.get(a.target) === b.target;
    if (a.kind === "scalar") {
      if (b.kind !== "scalar" || a.tag !== b.tag) return false;
      const value = expected.get(a);
      // Blank lines at the end mean nothing to a query or a rule file, and blocks clip them.
      if (value !== undefined) return trimBlanksEnd(value) === trimBlanksEnd(b.value);
      return a.value === b.value && a.style === b.style;
    }
    if (a.kind !== b.kind) return false;
    compareAll(childrenOf(a), childrenOf(b), a.start);
    return true;
  };

  compareAll(before.documents, after.documents, 0);
  const lost = before.comments.find((comment, i) => comment.text !== after.comments[i]?.text);
  if (lost || before.comments.length !== after.comments.length) {
    throw unsafeResult("lose or change a YAML comment", lost?.start ?? 0);
  }
}

function childrenOf(node: YamlNode): readonly YamlNode[] {
  if (node.kind === "map") return node.pairs.flatMap(({ key, value }) => [key, value]);
  return node.kind === "list" ? node.items : [];
}
