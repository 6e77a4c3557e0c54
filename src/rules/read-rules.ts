import { YamlContainer } from "../containers/yaml/container.js";
import {
  entriesOf,
  firstKeyOf,
  itemsOf,
  mapsAmong,
  scalarOf,
  YamlFields,
} from "../containers/yaml/fields.js";
import type { RuleMap } from "../containers/yaml/locate.js";
import { dialectNamed } from "../languages/dialects.js";
import { parseDuration } from "../languages/promql/literals.js";
import {
  resolve,
  textOf,
  valueOf,
  type YamlMap,
  type YamlNode,
  type YamlScalar,
} from "../languages/yaml/tree.js";
import type { DialectName } from "../options.js";
import { SourceError, spanAt } from "../text/diagnostic.js";
import { byStart, type Span } from "../text/edits.js";
import { attachComments } from "./attach-comments.js";
import { commentsOf } from "./directives.js";
import { EntryReader } from "./entry-template.js";
import type {
  Comment,
  Duration,
  Entry,
  Expression,
  Group,
  ReadableFile,
  Rule,
  RuleSet,
} from "./model.js";
import { hasVariable } from "./substitution.js";
import { asPromQL } from "./validate/queries.js";

/** Limits the items that aliases may add, since a small file could otherwise expand to billions of labels. */
const MAX_EXPANSION = 1_000_000;

/** Returns the position for findings: the name, unless that is written elsewhere and comes by an alias. */
function placeOf(node: YamlNode, map: YamlMap, name: YamlScalar | undefined): Span {
  if (node.kind === "alias") return node;
  return name && name.start >= map.start && name.value ? name : firstKeyOf(map);
}

export interface FileFacts {
  readonly path: string;
  /** With this set, no part of the file counts as loaded as written, so unknown keys are tolerated. */
  readonly isRelaxed?: boolean;
  /** This field is true for a file inside a scalar, as in a ConfigMap. */
  readonly isEmbedded?: boolean;
  /** This field is true when Helm is known to render the file, even if its text does not show that. */
  readonly isHelmTemplate?: boolean;
  readonly fileOwner?: string | undefined;
}

/** Builds a `Rule` of kind `query`, which has only a query. Named rules use it for their defaults. */
function bareQuery(expression: Expression | undefined, { path, fileOwner }: FileFacts): Rule {
  const expr = expression?.site.text;
  const reading = expression?.source ? expression.reading : undefined;
  return {
    kind: "query",
    name: "",
    at: expr ?? spanAt(0),
    path,
    expr,
    expression,
    reading,
    dialect: expression?.dialect ?? "promql",
    query: reading?.query && asPromQL(reading.query),
    fields: undefined,
    group: undefined,
    for: undefined,
    keepFiringFor: undefined,
    ownLabels: [],
    labels: [],
    annotations: [],
    comments: expression ? commentsOf(expression) : [],
    fileComments: [],
    fileOwner,
    isStrict: false,
    isVictoriaMetrics: false,
    isInValues: false,
  };
}

/** Returns the groups and rules of a file. Throws a `SourceError` when aliases expand too far. */
export function readRules(file: ReadableFile, facts: FileFacts): RuleSet {
  const { container, expressions } = file;
  if (container instanceof YamlContainer)
    return new YamlRuleReader(container, expressions, facts).read();
  const rules = expressions.map((expression) => bareQuery(expression, facts));
  return { container, roots: [], groups: [], rules, isList: false, comments: [] };
}

function durationOf(map: YamlMap, key: string, dialect: DialectName): Duration | undefined {
  const parse = dialectNamed(dialect)?.parseDuration ?? parseDuration;
  const scalar = scalarOf(map, key);
  return scalar && { at: scalar, text: scalar.value, seconds: parse(scalar.value) };
}

class YamlRuleReader {
  private readonly expressions: Map<Span | undefined, Expression>;
  private readonly unused: Set<Expression>;
  private readonly comments: Map<YamlNode | undefined, Comment[]>;
  private readonly fileComments: Comment[];
  private readonly entryReader: EntryReader;
  private budget: number;

  constructor(
    private readonly file: YamlContainer,
    expressions: readonly Expression[],
    private readonly facts: FileFacts,
  ) {
    const { groups, looseRules } = file.outline;
    const isPlain = !facts.isEmbedded && file.outline.roots.some(({ isDocument }) => isDocument);
    this.entryReader = new EntryReader({
      container: file,
      isHelmTemplate: facts.isHelmTemplate ?? false,
      maySubstitute: !isPlain || hasVariable(file.text),
    });
    this.budget = file.text.length + MAX_EXPANSION;
    this.expressions = new Map(expressions.map((each) => [each.site.text, each]));
    this.unused = new Set(expressions);
    const members = groups.flatMap(({ map }) => this.countExpansion(itemsOf(map, "rules"), map));
    this.comments = attachComments(file.yaml, groups, [...mapsAmong(members), ...looseRules]);
    const firstItem = (groups[0] ?? looseRules[0])?.node.start ?? 0;
    this.fileComments =
      this.comments.get(undefined)?.filter(({ start }) => start < firstItem) ?? [];
  }

  read(): RuleSet {
    const { yaml, outline } = this.file;
    const groups: Group[] = [];
    for (const site of outline.groups) groups.push(this.readGroup(site, groups));
    const looseRules = outline.looseRules.map((site) => this.readRule(site, undefined));
    const queries = [...this.unused]
      .filter(({ site }) => !site.isNull)
      .map((each) => ({ ...bareQuery(each, this.facts), fileComments: this.fileComments }));
    const rules = [...groups.flatMap((group) => group.rules), ...looseRules, ...queries];
    return {
      container: this.file,
      roots: this.facts.isRelaxed ? [] : outline.roots,
      isList: yaml.documents[0]?.kind === "list",
      groups,
      rules: rules.sort((a, b) => byStart(a.at, b.at)),
      comments: this.comments.get(undefined) ?? [],
    };
  }

  private readGroup(site: RuleMap, fileGroups: readonly Group[]): Group {
    const { node, map } = site;
    const name = scalarOf(map, "name");
    const members = mapsAmong(itemsOf(map, "rules"));
    const firstExpr = members[0] && scalarOf(members[0].map, "expr");
    const dialect = this.expressions.get(firstExpr)?.dialect ?? "promql";
    const rules: Rule[] = [];
    const group = {
      fields: new YamlFields(map),
      rules,
      fileGroups,
      name: name?.value ?? "",
      at: placeOf(node, map, name),
      path: this.facts.path,
      isStrict: this.isStrict(site),
      isVictoriaMetrics: site.isVictoriaMetrics || dialect === "metricsql",
      dialect,
      interval: durationOf(map, "interval", dialect),
      queryOffset: durationOf(map, "query_offset", "promql"),
      limit: scalarOf(map, "limit"),
      strategy: scalarOf(map, "partial_response_strategy"),
      tenant: textOf(valueOf(map, "tenant")),
      sourceTenants: itemsOf(map, "source_tenants").map((at) => ({ at, name: textOf(at) })),
      labels: this.entries(site, "labels"),
      comments: this.commentsOn(node),
      fileComments: this.fileComments,
    };
    for (const member of members) rules.push(this.readRule({ ...site, ...member }, group));
    return group;
  }

  private readRule(written: RuleMap, group: Group | undefined): Rule {
    const { node, map } = written;
    const [alert, record, expr] = ["alert", "record", "expr"].map((key) => scalarOf(map, key));
    const name = alert?.value ? alert : record;
    const kindByKey = name === alert ? "alert" : "record";
    const expression = expr && this.expressions.get(expr);
    if (expression) this.unused.delete(expression);
    const query = bareQuery(expression, this.facts);
    const { dialect } = query;
    const site = dialect === "metricsql" ? { ...written, isVictoriaMetrics: true } : written;
    const ownLabels = this.entries(site, "labels");
    const ownNames = new Set(ownLabels.map(({ key }) => key.value));
    const groupLabels = this.countExpansion(group?.labels ?? [], map);
    const inherited = groupLabels.filter(({ key }) => !ownNames.has(key.value));
    return {
      ...query,
      fields: new YamlFields(map),
      group,
      expr,
      ownLabels,
      kind: name?.value ? kindByKey : "query",
      name: name?.value ?? "",
      at: placeOf(node, map, name),
      isStrict: this.isStrict(site),
      isVictoriaMetrics: site.isVictoriaMetrics,
      isInValues: this.isInValues(site),
      for: durationOf(map, "for", dialect),
      keepFiringFor: durationOf(map, "keep_firing_for", dialect),
      labels: [...inherited, ...ownLabels],
      annotations: this.entries(site, "annotations"),
      comments: [...this.commentsOn(node), ...query.comments],
      fileComments: this.fileComments,
    };
  }

  private isStrict(site: RuleMap): boolean {
    return site.isStrict && !this.facts.isRelaxed;
  }

  private isInValues(site: RuleMap): boolean {
    return site.isAmongSettings && !this.isStrict(site);
  }

  private entries(site: RuleMap, key: string): readonly Entry[] {
    const owner = { isInValues: this.isInValues(site), isVictoriaMetrics: site.isVictoriaMetrics };
    const written = this.countExpansion(entriesOf(site.map, key), site.map);
    return written.map(({ key, value }) => this.entryReader.read(key, value, owner));
  }

  private commentsOn(node: YamlNode): Comment[] {
    return [...new Set([node, resolve(node)])].flatMap((owner) => this.comments.get(owner) ?? []);
  }

  private countExpansion<T>(items: readonly T[], owner: YamlMap): readonly T[] {
    this.budget -= items.length;
    if (this.budget >= 0) return items;
    throw new SourceError("aliases repeat too much of this file", firstKeyOf(owner), "limit");
  }
}
