import type { Parser, Plugin, SupportLanguage, SupportOptions } from "prettier";
import { version } from "../src/generated/version.js";
import { declareOptions } from "./options.js";
import { pragmas } from "./pragma.js";
import { textLocations, textPrinter } from "./text-printer.js";
import { hasPragma, parseYaml, RULE_FILE_EXTENSIONS } from "./yaml-parser.js";

export const meta = { name: "rulefmt", version };

export const languages: SupportLanguage[] = [
  { name: "PromQL", parsers: ["promql"], extensions: [".promql"], vscodeLanguageIds: ["promql"] },
  { name: "Prometheus rules", parsers: ["prometheus-rules"], extensions: RULE_FILE_EXTENSIONS },
];

/**
 * Wraps a parser so that it throws for a Markdown code fence, which makes Prettier leave the fence
 * alone. A fence tagged `promql` or `rules` often lists examples, or holds another program's rules.
 */
const forFilesOnly =
  (parse: Parser["parse"]): Parser["parse"] =>
  (text, options): unknown => {
    if (options.parentParser) throw new Error("rulefmt formats only the fences tagged yaml");
    return parse(text, options);
  };

/** Makes a YAML parser. This plugin has no YAML printer, so Prettier's or another plugin's is used. */
const yamlParser = (parse: Parser["parse"], isYamlByName: boolean): Parser => ({
  astFormat: "yaml",
  parse,
  ...textLocations,
  ...pragmas,
  // Prettier awaits the result of `hasPragma`, although its types do not allow a promise.
  hasPragma: (text) => hasPragma(text, isYamlByName) as unknown as boolean,
});

const parseQuery: Parser["parse"] = async (text, options) =>
  (await import("./query-parser.js")).parseQuery(text, options);

export const parsers: Record<"yaml" | "prometheus-rules" | "promql", Parser> = {
  yaml: yamlParser(parseYaml, true),
  "prometheus-rules": yamlParser(forFilesOnly(parseYaml), false),
  promql: {
    astFormat: "promql",
    parse: forFilesOnly(parseQuery),
    ...textLocations,
    ...pragmas,
  },
};

export const printers: NonNullable<Plugin["printers"]> = { promql: textPrinter };

export const options: SupportOptions = declareOptions();

const plugin: Plugin & { meta: typeof meta } = { meta, languages, parsers, printers, options };
export default plugin;
