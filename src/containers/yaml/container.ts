import type { Engine } from "../../languages/actions/tree.js";
import {
  isBlockScalar,
  isMergeKey,
  visitYaml,
  type YamlFile,
  type YamlNode,
  type YamlScalar,
} from "../../languages/yaml/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import { applyEdits, contains, type Span } from "../../text/edits.js";
import { once } from "../../text/once.js";
import { findTouched, type SpanTest } from "../../text/spans.js";
import type { Container, Site, Splice, Verification } from "../container.js";
import { findQueryScalars } from "./find-queries.js";
import { ignoreTest } from "./ignore.js";
import type { Outline } from "./locate.js";
import { toQuerySites, type YamlQuerySite } from "./query-site.js";
import type { MaskedTemplate } from "./templates/read-template.js";
import { YamlValueSite, type YamlEmbeddedSite } from "./value-site.js";
import { verifyKeys, verifyRewrite } from "./verify.js";

/** A YAML file. For a template, `yaml` is the tree of the masked text, which has the same offsets. */
export class YamlContainer implements Container {
  readonly name = "yaml";
  readonly text: string;
  readonly queries: readonly YamlQuerySite[];
  readonly comments: YamlFile["comments"];

  constructor(
    readonly yaml: YamlFile,
    readonly outline: Outline,
    readonly embedded: readonly YamlEmbeddedSite[],
    readonly engine: Engine | undefined,
    readonly template: MaskedTemplate | undefined,
    readonly strayTemplate?: Finding,
  ) {
    this.text = (template?.template ?? yaml).text;
    this.queries = toQuerySites(findQueryScalars(yaml, outline, !!template), yaml, template);
    this.comments = yaml.comments;
  }

  otherBlocks(): YamlScalar[] {
    const known = new Set([...this.queries, ...this.embedded].map(({ text }) => text));
    return this.outline.scalars.flatMap(({ node }) =>
      node.kind === "scalar" && isBlockScalar(node) && !known.has(node) ? node : [],
    );
  }

  siteAt(span: Span): Site | undefined {
    // An insertion at the end of a scalar touches no character of it, so the search starts earlier.
    const found = this.findEditable()({ start: span.start - 1, end: span.start + 1 });
    return found && contains(found, span) ? found.site : undefined;
  }

  /** Finds a scalar that may be edited: no alias repeats it, and no tag or template computes it. */
  private readonly findEditable = once(() => {
    const aliased = new Set<YamlNode>(this.yaml.aliases.map(({ target }) => target));
    const known = new Map([...this.queries, ...this.embedded].map((site) => [site.text, site]));
    const editable: (Span & { site: Site })[] = [];
    visitYaml(this.yaml, (place) => {
      const { pair } = place;
      for (const node of pair && !isMergeKey(pair) ? [pair.key, place.node] : [place.node]) {
        if (node.kind !== "scalar" || aliased.has(node)) continue;
        const isLiteral = !node.tag && !this.template?.hasActionIn(node);
        const site = known.get(node) ?? (isLiteral && new YamlValueSite(node, place));
        if (site) editable.push({ start: node.start, end: node.end, site });
      }
      return !aliased.has(place.node);
    });
    return findTouched(editable);
  });

  ignoreTest(comments: readonly Span[], isOnIgnoredLines: SpanTest): (site: Site) => boolean {
    return ignoreTest(this.text, comments, isOnIgnoredLines);
  }

  verify(splices: ReadonlyMap<Site, Splice>, verification: Verification): void {
    const edits = [...splices.values()].flatMap((splice) => splice.edits);
    const expected = new Map([...splices].map(([{ text }, { value }]) => [text, value]));
    verifyRewrite(this, applyEdits(this.text, edits), expected, verification);
    for (const site of splices.keys())
      if (site instanceof YamlValueSite) verifyKeys(site.place, expected);
  }
}
