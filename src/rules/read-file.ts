import type { Container } from "../containers/container.js";
import { readContainer } from "../containers/read.js";
import { YamlContainer } from "../containers/yaml/container.js";
import { EDITIONS } from "../editions.js";
import { OPTIONS, type FormatOptions } from "../options.js";
import { dialectChoiceOf, type DialectChoice } from "./dialects.js";
import type { ReadableFile, RuleFile } from "./model.js";
import { readExpressions } from "./read-expression.js";

export interface ReadOptions extends Pick<FormatOptions, "edition" | "dialect"> {
  /** Leave templates unread in every edition, as `migrate` and `test-rules` do. */
  readonly leavesTemplates?: boolean;
}

/** Finds the queries of a file. A `path` that ends in `.promql` means that the text is one query. */
export function readRuleFile(text: string, path?: string, options: ReadOptions = {}): RuleFile {
  const edition = EDITIONS[options.edition ?? OPTIONS.edition.default];
  const content = readContainer(text, path, edition.readsTemplates && !options.leavesTemplates);
  return "finding" in content ? content : readQueries(content, path, dialectChoiceOf(options));
}

/** Chooses a dialect for each query of a container and of its embedded files. Parsing is lazy. */
export function readQueries(
  container: Container,
  path?: string,
  dialect: DialectChoice = "undetected",
  isEmbedded = false,
): ReadableFile {
  const embedded = container.embedded.map((site) => {
    const { content, key } = site;
    const implied = dialect === "auto" ? site.impliedDialect() : undefined;
    const file =
      "finding" in content ? content : readQueries(content, key, implied ?? dialect, true);
    return { site, file };
  });
  const expressions = readExpressions(container, path, dialect);
  return { kind: "readable", text: container.text, container, expressions, embedded, isEmbedded };
}

const HELM_VALUES = /(?:^|[\\/_.-])values(?:[._-][^\\/]*)?\.ya?ml$/i;

/** A file such as `values.yaml` holds Helm values, unless it has one key only, as a rule file does. */
export function isHelmValues(path: string, { container }: ReadableFile): boolean {
  const root = container instanceof YamlContainer ? container.yaml.documents[0] : undefined;
  return HELM_VALUES.test(path) && root?.kind === "map" && root.pairs.length > 1;
}
