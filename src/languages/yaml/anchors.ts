import { SourceError } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import {
  isMergeKey,
  resolve,
  type YamlAlias,
  type YamlMap,
  type YamlPair,
  type YamlValue,
} from "./tree.js";

/** Resolves each alias to its anchor, while a file is read from top to bottom. */
export class Anchors {
  readonly aliases: YamlAlias[] = [];
  /** Maps each anchor's name to its node, or to undefined while that node is still being read. */
  private readonly values = new Map<string, YamlValue | undefined>();

  startDocument(): void {
    this.values.clear();
  }

  /** Records `&name`, before the value that it names is read. */
  open(name: string): void {
    this.values.set(name, undefined);
  }

  close(name: string, value: YamlValue): void {
    // If the value itself defines an anchor of the same name, that later anchor wins.
    if (!this.values.get(name)) this.values.set(name, value);
  }

  /** Creates the node for `*name`. Throws a `SourceError` if no complete anchor has that name. */
  aliasOf(name: string, span: Span): YamlAlias {
    const target = this.values.get(name);
    if (!target) {
      const why = this.values.has(name) ? "stands inside its own anchor" : "has no anchor above it";
      throw new SourceError(`invalid YAML: the alias *${name} ${why}`, span, "yaml");
    }
    const alias: YamlAlias = { kind: "alias", target, ...span };
    this.aliases.push(alias);
    return alias;
  }
}

const NO_MAPS: readonly YamlMap[] = [];

export function mapOf(pairs: YamlPair[], flow: boolean, start: number, end: number): YamlMap {
  // The pairs are copied to save memory, because an array that grew by `push` has spare capacity.
  return { kind: "map", flow, pairs: pairs.slice(), merged: mergedMaps(pairs), start, end };
}

function mergedMaps(pairs: readonly YamlPair[]): readonly YamlMap[] {
  if (!pairs.some(isMergeKey)) return NO_MAPS;
  return pairs
    .filter(isMergeKey)
    .flatMap(({ value }) => (value.kind === "list" ? value.items : [value]))
    .map(resolve)
    .filter((source) => source.kind === "map");
}
