import type { YamlFile, YamlNode, YamlScalar } from "./tree.js";

/** Returns every node in source order, including keys. */
export function allNodes({ documents }: Pick<YamlFile, "documents">): YamlNode[] {
  const nodes: YamlNode[] = [];
  const add = (node: YamlNode): void => {
    nodes.push(node);
    if (node.kind === "list") node.items.forEach(add);
    if (node.kind !== "map") return;
    for (const { key, value } of node.pairs) {
      add(key);
      add(value);
    }
  };
  documents.forEach(add);
  return nodes;
}

/** Compares the tree of a YAML file with the tree of its edited text. */
export class YamlComparison {
  /** Maps each old node that an alias refers to, once it has been compared, to the matching new node. */
  private readonly counterparts: Map<YamlNode, YamlNode | undefined>;
  private readonly oldItems: YamlNode[] = [];
  private itemsRead = 0;

  constructor(
    private readonly before: Pick<YamlFile, "documents" | "aliases">,
    private readonly isSameScalar: (a: YamlScalar, b: YamlScalar) => boolean,
  ) {
    this.counterparts = new Map(before.aliases.map(({ target }) => [target, undefined]));
  }

  /**
   * This callback for `parseYaml` replaces each new list item with the equal old item, so that two
   * whole trees are never in memory at once. An item that differs stays, for `findChange` to report.
   */
  readonly shareItem = (item: YamlNode): YamlNode => {
    if (this.itemsRead === 0)
      for (const document of this.before.documents) this.collectItems(document);
    const old = this.oldItems[this.itemsRead++];
    return old && old.kind !== "alias" && !this.changeIn(old, item) ? old : item;
  };

  /** Returns the first old node that differs in the new tree, or undefined when the trees are equal. */
  findChange({ documents }: Pick<YamlFile, "documents">): YamlNode | undefined {
    const old = this.before.documents;
    const changed = this.changeAmong(old, documents);
    if (changed || documents.length <= old.length) return changed;
    // A document was added, so point at the end of the old ones.
    return allNodes(this.before).at(-1) ?? documents[0];
  }

  /** Collects the items of lists in the order in which the scanner completes them. */
  private collectItems(node: YamlNode): void {
    if (node.kind === "map") for (const { value } of node.pairs) this.collectItems(value);
    if (node.kind !== "list") return;
    for (const item of node.items) {
      this.collectItems(item);
      this.oldItems.push(item);
    }
  }

  private changeAmong(old: readonly YamlNode[], now: readonly YamlNode[]): YamlNode | undefined {
    for (const [i, node] of old.entries()) {
      const changed = this.changeIn(node, now[i]);
      if (changed) return changed;
    }
    return undefined;
  }

  private changeIn(a: YamlNode, b: YamlNode | undefined): YamlNode | undefined {
    if (a === b) return undefined;
    if (this.counterparts.has(a)) this.counterparts.set(a, b);
    switch (a.kind) {
      case "alias":
        return b?.kind === "alias" && this.counterparts.get(a.target) === b.target ? undefined : a;
      case "scalar":
        return b?.kind === "scalar" && a.tag === b.tag && this.isSameScalar(a, b) ? undefined : a;
      case "list":
        if (b?.kind !== "list" || a.flow !== b.flow || a.items.length !== b.items.length) return a;
        return this.changeAmong(a.items, b.items);
      case "map":
        if (b?.kind !== "map" || a.pairs.length !== b.pairs.length) return a;
        for (const [i, { key, value }] of a.pairs.entries()) {
          const other = b.pairs[i];
          const changed = this.changeIn(key, other?.key) ?? this.changeIn(value, other?.value);
          if (changed) return changed;
        }
        return undefined;
    }
  }
}
