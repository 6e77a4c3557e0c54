import { expand, EXPANDED_FUNCTIONS } from "../../evaluate/template/expand.js";
import type { Span } from "../../text/edits.js";
import { quote } from "../../text/words.js";
import type { Labels } from "../../lint/live/api.js";
import { withoutCredentials, type Discovery } from "../../lint/live/server-settings.js";
import { anchored, compileSetting, type Pattern } from "../pattern.js";
import {
  deferred,
  name,
  refuse,
  repeated,
  required,
  table,
  type Parser,
  type Setting,
  type Text,
} from "../settings.js";
import { patterns } from "./paths.js";
import {
  CONNECTION_FIELDS,
  query,
  readConnection,
  readServer,
  SERVER_FIELDS,
  type ServerOptions,
} from "./servers.js";
import { parseSettingTemplate } from "./templated-pattern.js";

const templateFields = table("setting", {
  ...SERVER_FIELDS,
  name: deferred(required(name)),
  include: deferred(patterns),
  exclude: deferred(patterns),
});

/** Checks the keys of a `template` block. Its values are read later, for each discovered server. */
const template: Parser<Setting> = (setting) => {
  templateFields(setting);
  return setting;
};

const filepathBlock = table("setting", {
  directory: deferred(required(name)),
  match: deferred(required(name)),
  ignore: deferred(patterns),
  template: repeated(template),
});

const queryBlock = table("setting", {
  ...CONNECTION_FIELDS,
  query: deferred(required(query)),
  template: repeated(template),
});

export const discoveryBlock = table("setting", {
  filepath: repeated(filepathBlock),
  prometheusQuery: repeated(queryBlock),
});

export function readDiscoveries(
  { filepath, prometheusQuery }: ReturnType<typeof discoveryBlock>,
  options: ServerOptions,
): Discovery[] {
  const serversFor = (block: { template: Setting[]; at: Span }): Discovery["serversFor"] => {
    if (block.template.length === 0) refuse(block.at, 'this block needs a "template" block');
    return (variables) =>
      block.template.map((each) => {
        const server = templateFields(filledIn(each, variables));
        const filter = { include: server.include(), exclude: server.exclude() };
        return readServer(server.name(), server, filter, options);
      });
  };
  const byPath = filepath.map((block) => {
    const directory = block.directory();
    return {
      title: `the discovery in ${quote(directory.shown)}`,
      source: { directory: directory.text, capturesIn: capturer(block.match(), block.ignore()) },
      serversFor: serversFor(block),
    };
  });
  const byQuery = prometheusQuery.map((block) => ({
    title: `the discovery at ${withoutCredentials(block.uri().shown)}`,
    source: { query: block.query(), connection: readConnection(block, options.access) },
    serversFor: serversFor(block),
  }));
  return [...byPath, ...byQuery];
}

function capturer(match: Text, ignore: readonly Pattern[]): (path: string) => Labels | undefined {
  const pattern = compileSetting(anchored(match.text), match);
  const names = Object.keys(pattern.namedGroups());
  return (path) => {
    const matcher = pattern.matcher(path);
    if (ignore.some((each) => each.test(path)) || !matcher.find()) return undefined;
    return Object.fromEntries(names.map((group) => [group, matcher.group(group) ?? ""]));
  };
}

function filledIn(setting: Setting, variables: Labels): Setting {
  switch (setting.kind) {
    case "text":
      return { ...setting, read: () => fillText(setting.read(), variables) };
    case "list":
      return { ...setting, items: setting.items.map((item) => filledIn(item, variables)) };
    case "table": {
      const entries = setting.entries.map(({ key, value }) => {
        return { key: fillText(key, variables), value: filledIn(value, variables) };
      });
      return { ...setting, entries };
    }
    case "null":
      return setting;
  }
}

function fillText(source: Text, variables: Labels): Text {
  const vocabulary = {
    functions: Object.keys(EXPANDED_FUNCTIONS),
    variables: Object.fromEntries(Object.keys(variables).map((key) => [`$${key}`, key])),
  };
  const values = new Map(Object.entries(variables));
  const fill = (template: Text): string =>
    expand(parseSettingTemplate(template.text, template, vocabulary), vocabulary, values);
  // An error may quote the template, so the text without secrets is expanded first.
  const shown = fill({ ...source, text: source.shown });
  return { ...source, shown, text: fill(source) };
}
