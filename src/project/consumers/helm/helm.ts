import { basename } from "node:path";
import type { RuleFile } from "../../../rules/model.js";
import { once } from "../../../text/once.js";
import { isBelow } from "../../files/paths.js";
import type { Engine, UnsafeUse } from "../engine.js";
import type { Repository } from "../repository.js";
import type { RuleData } from "../rule-data.js";
import { holdsQuery, mappingOf, NO_QUERY, type Value } from "../value.js";
import { templateStringsIn, type Chart } from "./chart.js";
import { Charts, chartsIn, type ChartTree } from "./charts.js";
import { helmfileTemplatesIn, isHelmfileTemplate } from "./helmfile.js";
import { belongsTo, chartAround, mayRead, recipientTestFor } from "./recipients.js";
import { findUnsafeUseIn, type Release } from "./release.js";
import { TplInputs } from "./tpl-inputs.js";
import { chartsNamedIn, isManifest, nestedValuesIn, ShapeIds, yamlOf } from "./values-files.js";

type Subject = Pick<Release, "rules" | "hasComments" | "templateStrings">;

/** Decides which charts can get the rules of a file, and follows the rules through each of them. */
export class Helm implements Engine {
  private readonly charts: Charts;
  private readonly tplInputs: TplInputs;
  private readonly shapes = new ShapeIds();
  /** Files with the same key paths get the same answer from a chart, so it is computed only once. */
  private readonly answers = new Map<string, UnsafeUse | undefined>();

  constructor(private readonly repository: Repository) {
    this.charts = new Charts(repository);
    this.tplInputs = new TplInputs(repository, this.charts);
  }

  private readonly helmfileTemplates = once(() => helmfileTemplatesIn(this.repository));

  findUnsafeUse(rules: RuleData): UnsafeUse | undefined {
    const charts = this.charts.all();
    if (charts.length + this.helmfileTemplates().length === 0) return undefined;
    const { path, text, root } = rules;
    const subject = toSubject(rules);

    const owner = chartAround(path, charts);
    const isTemplate = owner !== undefined && isBelow(owner.templatesFolder(), path);
    const mayBeValues = !isTemplate && !isManifest(text);
    const isOwned =
      mayBeValues && owner && belongsTo(this.charts.treeOf(owner), rules, this.repository.root);
    const wholeFile = mayBeValues && !isOwned ? [root] : [];
    const isRecipient = wholeFile.length > 0 ? recipientTestFor(rules, this.charts) : undefined;
    const nested = nestedValuesIn(root);
    const targets = new Set(nested.length > 0 ? chartsNamedIn(text, charts) : []);

    for (const chart of charts) {
      const tree = this.charts.treeOf(chart);
      let use = this.findAsOwnFile(tree, subject, mayBeValues ? owner : undefined);
      if (isRecipient?.(tree)) use ??= this.findAsValues(tree, subject, root);
      for (const values of targets.has(chart) ? nested : [])
        use ??= this.findAsValues(tree, subject, values);
      if (use) return use;
    }
    return this.findInHelmfile(subject, [...wholeFile, ...nested]);
  }

  private findInHelmfile(subject: Subject, candidates: readonly Value[]): UnsafeUse | undefined {
    let use: UnsafeUse | undefined;
    for (const chart of this.helmfileTemplates()) {
      if (chart.path === subject.rules.path) continue;
      const tree = { chart, children: [] };
      if (chart.templates().some(({ source }) => source.text.includes("readFile")))
        use ??= this.follow({ ...subject, tree, givenValues: NO_QUERY });
      for (const values of candidates) use ??= this.findAsValues(tree, subject, values);
    }
    return use;
  }

  /** Considers the file as a part of a chart: its values, one of its `.Files`, or a template. */
  private findAsOwnFile(
    tree: ChartTree,
    subject: Subject,
    owner: Chart | undefined,
  ): UnsafeUse | undefined {
    const { path, text } = subject.rules;
    const charts = chartsIn(tree);
    const holder = charts.find((chart) => chart.fileAt(path));
    const name = holder?.fileAt(path)?.name;
    if (!holder || name === undefined) return undefined;
    if (name.startsWith("templates/") && !/\b(?:define|block)\s+["`]/.test(text)) {
      // A manifest goes straight to the output, unless another template includes it by its name.
      const includes = (chart: Chart): boolean =>
        chart
          .templates()
          .some(({ source }) => source.path !== path && source.text.includes(`${basename(name)}"`));
      if (!charts.some(includes)) return undefined;
    }
    const valuesOwner = name === "values.yaml" ? holder : owner;
    return this.follow({ ...subject, tree, givenValues: NO_QUERY, owner: valuesOwner });
  }

  /** Considers data as values from outside the chart, if the chart knows one of its top-level keys. */
  private findAsValues(tree: ChartTree, subject: Subject, values: Value): UnsafeUse | undefined {
    const isKnown = (key: string): boolean =>
      mayRead(tree, key) || this.tplInputs.mention(tree, key, subject.templateStrings);
    const givenValues = mappingOf([...(values.fields ?? [])].filter(([key]) => isKnown(key)));
    if (!holdsQuery(givenValues)) return undefined;
    const { hasComments, templateStrings } = subject;
    const key = JSON.stringify([
      tree.chart.path,
      this.shapes.idOf(givenValues),
      hasComments,
      templateStrings,
    ]);
    // An answer that involves `readFile` depends on the path, so it cannot be shared.
    if (!this.answers.has(key) || isHelmfileTemplate(tree.chart.path))
      this.answers.set(key, this.follow({ ...subject, tree, givenValues }));
    return this.answers.get(key);
  }

  private follow(release: Omit<Release, "otherTemplateStrings">): UnsafeUse | undefined {
    const otherTemplateStrings = (): readonly string[] => this.tplInputs.stringsFor(release.tree);
    return findUnsafeUseIn({ ...release, otherTemplateStrings });
  }
}

function toSubject(rules: RuleData): Subject {
  const { file } = rules;
  const yaml = yamlOf(file);
  const templateStrings = yaml ? templateStringsIn(yaml) : [];
  return { rules, hasComments: hasComments(file), templateStrings };
}

const hasComments = (file: RuleFile): boolean =>
  file.kind !== "readable" ||
  file.expressions.some(({ source }) => source.includes("#")) ||
  file.embedded.some((each) => hasComments(each.file));
