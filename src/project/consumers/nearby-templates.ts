import { basename, dirname, join, relative } from "node:path";
import { EDITIONS, type Edition } from "../../editions.js";
import type { Span } from "../../text/edits.js";
import { LineIndex } from "../../text/lines.js";
import { ifReadable } from "../errors.js";
import type { Files } from "../files/files.js";
import { withSlashes } from "../files/paths.js";
import type { Obstacle } from "../../rules/model.js";
import { findInlineExpression } from "../../containers/yaml/templates/inline-values.js";
import { findReplacement } from "../../containers/yaml/templates/replacements.js";
import { isTemplatePath } from "../../containers/recognise.js";

// This heuristic looks for known dangers, such as `expr: {{ .expr }}`, in the templates near a file.
// It is part of editions 1 and 2: it also leaves some files alone that `Consumers` finds safe, and
// formatting those would make a passing `--check` fail after an upgrade.

/** A values file is at most this many folders below its chart, its role or its playbook. */
const MAX_DISTANCE = 4;
const ANSIBLE_FOLDERS = ["defaults", "vars", "tasks", "group_vars", "host_vars"];
/** This matches a rule file or a manifest, which is loaded directly and not through a template. */
const LOADED_AS_IT_IS = /^(?:groups|apiVersion):/m;

const PARSES_YAML = /\bfrom_?yaml/i;
/** This matches a template that parses rendered text as data, as in `include "rules" . | fromYaml`. */
const PARSES_RENDERED_YAML =
  /\b(?:include|tpl|lookup)\b.*\bfrom_?yaml|\bfromYaml.*\b(?:include|tpl)\b/i;

/** A template whose output depends on the layout of the queries in the rules that it is given. */
interface Consumer {
  readonly path: string;
  readonly text: string;
  readonly insertsInline: Span | undefined;
  readonly replacesLayout: Span | undefined;
}

/** Finds the templates that take a file's rules as their values. Each template is read only once. */
export class NearbyTemplates {
  private readonly byFolder = new Map<string, readonly Consumer[]>();

  constructor(private readonly files: Files) {}

  /**
   * Returns why a template needs this file's queries to stay as they are, or undefined if none
   * does.
   */
  obstacleFor(path: string, text: string, edition: Edition): Obstacle | undefined {
    const { consumers, isInChartTemplates } = this.consumersNear(this.files.absolute(path));
    // Helm renders a manifest straight to its output. Only a `define` can be passed to another
    // template.
    if (isInChartTemplates && !/\{\{-?\s*define\b/.test(text)) return undefined;
    const isTemplate = isInChartTemplates || isTemplatePath(path);
    const isValues = !LOADED_AS_IT_IS.test(text) || /values/i.test(basename(path));
    const takesAsValues = (consumer: Consumer): boolean =>
      isTemplate
        ? PARSES_RENDERED_YAML.test(consumer.text)
        : isValues || PARSES_YAML.test(consumer.text);
    const placeOf = (consumer: Consumer, at: Span | undefined): string => {
      const { line } = new LineIndex(consumer.text).positionAt(at?.start ?? 0);
      return `${withSlashes(this.files.relative(consumer.path))}:${line}`;
    };

    const inserting = consumers.find((each) => each.insertsInline && takesAsValues(each));
    if (inserting) {
      const why = `${placeOf(inserting, inserting.insertsInline)} inserts each expr into a line of its own text`;
      return { code: "inline-value", why };
    }
    const replacing = consumers.find((each) => each.replacesLayout);
    if (!replacing || !EDITIONS[edition].readsTemplates) return undefined;
    const why = `${placeOf(replacing, replacing.replacesLayout)} replaces text in the rules, and could miss it in a new layout`;
    return { code: "replaced-text", why };
  }

  private consumersNear(path: string): { consumers: Consumer[]; isInChartTemplates: boolean } {
    const consumers: Consumer[] = [];
    let isVariables = true;
    let [child, folder] = [path, dirname(path)];
    for (let distance = 0; distance <= MAX_DISTANCE && child !== folder; distance++) {
      if (this.files.exists(join(folder, "Chart.yaml"))) {
        consumers.push(...this.consumersIn(folder, "chart"));
        return { consumers, isInChartTemplates: basename(child) === "templates" };
      }
      if (distance === 1) isVariables = false;
      isVariables ||= ANSIBLE_FOLDERS.includes(basename(child));
      if (isVariables) consumers.push(...this.consumersIn(folder, "ansible"));
      // A role's variables serve only that role, so the search ends at the role's folder.
      if (basename(dirname(folder)) === "roles") break;
      [child, folder] = [folder, dirname(folder)];
    }
    return { consumers, isInChartTemplates: false };
  }

  private consumersIn(folder: string, kind: "chart" | "ansible"): readonly Consumer[] {
    const key = `${kind} ${folder}`;
    let found = this.byFolder.get(key);
    if (!found) {
      const templates =
        kind === "chart" ? this.templatesOfChart(folder) : this.templatesOfAnsible(folder);
      found = templates
        .map((path): Consumer => {
          const text = this.files.readIfPossible(path) ?? "";
          return {
            path,
            text,
            insertsInline: findInlineExpression(text, path),
            replacesLayout:
              kind === "chart" ? findReplacement(text, relative(folder, path)) : undefined,
          };
        })
        .filter((each) => each.insertsInline ?? each.replacesLayout);
      this.byFolder.set(key, found);
    }
    return found;
  }

  /** A chart's values also reach the templates of its subcharts. */
  private templatesOfChart(chart: string): string[] {
    const ofSubcharts = this.pathsIn(join(chart, "charts")).flatMap((each) =>
      this.templatesOfChart(each),
    );
    return [...this.filesUnder(join(chart, "templates")), ...ofSubcharts];
  }

  private templatesOfAnsible(folder: string): string[] {
    const owners = [folder, ...this.pathsIn(join(folder, "roles"))];
    return [
      ...this.pathsIn(folder).filter((path) => isTemplatePath(path)),
      ...owners.flatMap((owner) => this.filesUnder(join(owner, "templates"))),
    ];
  }

  /** A link to a folder is not entered, since it can form a loop. */
  private pathsIn(folder: string): string[] {
    const { files } = this;
    const entries = ifReadable(() =>
      files.system.entryKind(folder) === "directory" ? files.entriesIn(folder) : [],
    );
    return (entries ?? []).map(({ name }) => join(folder, name));
  }

  private filesUnder(folder: string): string[] {
    return this.pathsIn(folder).flatMap((path) =>
      this.files.isFile(path) ? path : this.filesUnder(path),
    );
  }
}
