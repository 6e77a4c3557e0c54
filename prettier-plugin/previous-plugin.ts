import type { Parser, ParserOptions, Plugin, Printer } from "prettier";

/** This is the plugin that would format YAML without rulefmt: Prettier's own, or a third party's. */
export interface PreviousPlugin {
  readonly isBuiltIn: boolean;
  preprocess(text: string): Promise<string>;
  /** Parses the YAML, and changes Prettier's options so that the returned tree can be printed. */
  parse(text: string): Promise<unknown>;
}

/** Prettier may give a parser or a printer as a function that loads it on first use. */
type Lazy<T> = T | (() => T | Promise<T>);

const load = async <T extends object>(value: Lazy<T>): Promise<T> =>
  typeof value === "function" ? await value() : value;

export async function findPreviousPlugin(options: ParserOptions): Promise<PreviousPlugin> {
  const plugins = options.plugins.filter((each): each is Plugin => typeof each === "object");
  // This plugin may be listed twice or be wrapped by another, so it is recognised by its options.
  const isOurs = (plugin: Plugin): boolean => "promqlBlock" in (plugin.options ?? {});
  const previous = plugins
    .slice(0, plugins.findLastIndex(isOurs))
    .filter((plugin) => !isOurs(plugin) && Object.hasOwn(plugin.parsers ?? {}, "yaml"));
  const found = previous.at(-1)?.parsers?.yaml;
  if (!found) throw new Error('list "prettier/plugins/yaml" before "rulefmt/prettier-plugin"');
  const parser = await load<Parser>(found);

  const { astFormat, locStart, locEnd } = parser;
  const ownPrinter = plugins.findLast((plugin) => plugin.printers?.[astFormat])?.printers?.[
    astFormat
  ];
  if (astFormat !== "yaml" && ownPrinter) usePrinter(options, await load<Printer>(ownPrinter));

  return {
    isBuiltIn: previous.length === 1,
    preprocess: async (text) => (await parser.preprocess?.(text, options)) ?? text,
    async parse(text): Promise<unknown> {
      Object.assign(options, { originalText: text, astFormat, locStart, locEnd });
      return await parser.parse(text, options);
    },
  };
}

/** Replaces the printer during parsing, and adds the defaults that Prettier gave only the first. */
export function usePrinter(options: ParserOptions, printer: Printer): void {
  const { features } = options.printer as { features?: unknown };
  const getVisitorKeys = printer.getVisitorKeys ?? (() => []);
  Object.assign(options, { printer: { ...printer, features, getVisitorKeys }, getVisitorKeys });
}
