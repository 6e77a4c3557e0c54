import { valueIfFileEnded } from "../src/languages/yaml/block-scalar.js";
import { YamlComparison } from "../src/languages/yaml/compare.js";
import { parseYaml } from "../src/languages/yaml/parse.js";
import { isNull, resolve, type YamlFile } from "../src/languages/yaml/tree.js";
import { findQueryScalars } from "../src/containers/yaml/find-queries.js";
import { locateRules } from "../src/containers/yaml/locate.js";
import { attempt, SourceError } from "../src/text/diagnostic.js";

const sorted = (texts: readonly string[]): string => JSON.stringify(texts.toSorted());

const commentsOf = ({ comments }: YamlFile): string =>
  sorted(comments.map((c) => c.text.trimEnd()));

const expressionsOf = (yaml: YamlFile): string =>
  sorted(findQueryScalars(yaml, locateRules(yaml)).map(({ scalar }) => valueIfFileEnded(scalar)));

function withoutEmptyDocuments(yaml: YamlFile): YamlFile {
  return { ...yaml, documents: yaml.documents.filter((document) => !isNull(resolve(document))) };
}

/** Counts each `{{`. Prettier may print `{{ x }}` as `{ { x } }`, which breaks a template action. */
const actionsIn = (text: string): number => text.split("{{").length;

/**
 * Returns whether Prettier's output changed the data or the comments of the YAML. If `keepsData` is
 * false, only the queries are compared, since another plugin may sort keys or drop comments on
 * purpose.
 */
export function isDamaged(before: YamlFile, output: string, keepsData: boolean): boolean {
  if (output === before.text) return false;
  // The scanner checks Prettier's work here, and not its own. The `yaml` package has already
  // confirmed rulefmt's edits, and Prettier has read the text with a parser of its own.
  const after = attempt(() => parseYaml(output));
  if (after instanceof SourceError || actionsIn(output) < actionsIn(before.text)) return true;
  if (!keepsData) return expressionsOf(before) !== expressionsOf(after);
  const comparison = new YamlComparison(
    withoutEmptyDocuments(before),
    (a, b) => valueIfFileEnded(a) === valueIfFileEnded(b),
  );
  const changed = comparison.findChange(withoutEmptyDocuments(after));
  return changed !== undefined || commentsOf(before) !== commentsOf(after);
}
