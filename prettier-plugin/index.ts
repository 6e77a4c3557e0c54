import type { Parser, Plugin, SupportLanguage, SupportOptions } from "prettier";
import { declareOptions } from "./options.js";
import { pragmas } from "./pragma.js";
import { textLocations, textPrinter } from "./text-printer.js";
import { parseYaml, RULE_FILE_EXTENSIONS } from "./yaml-parser.js";

export const languages: SupportLanguage[] = [
  { name: "PromQL", parsers: ["promql"], extensions: [".promql"], vscodeLanguageIds: ["promql"] },
  { name: "Prometheus rules", parsers: ["yaml"], extensions: RULE_FILE_EXTENSIONS },
];

export const parsers: Record<"yaml" | "promql", Parser> = {
  // With no YAML printer here, Prettier's own or another plugin's stays in charge.
  yaml: { astFormat: "yaml", parse: parseYaml, ...textLocations, ...pragmas },
  promql: {
    astFormat: "promql",
    parse: async (text, options) => (await import("./query-parser.js")).parseQuery(text, options),
    ...textLocations,
    ...pragmas,
  },
};

export const printers: NonNullable<Plugin["printers"]> = { promql: textPrinter };

export const options: SupportOptions = declareOptions();

const plugin: Plugin = { languages, parsers, printers, options };
export default plugin;
