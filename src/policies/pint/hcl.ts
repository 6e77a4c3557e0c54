import { parseHcl as parseItems } from "../../languages/hcl/parse.js";
import type { Bare, Item, Label, Value, Word } from "../../languages/hcl/tree.js";
import { spanAt } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { quote } from "../../text/words.js";
import { refuse, text, type Setting, type Table, type Text } from "../settings.js";

export type Environment = Readonly<Record<string, string | undefined>>;

/** Parses pint's HCL, where `ENV_NAME` is an environment variable. Bad syntax throws an error. */
export function parseHcl(source: string, environment: Environment): Table {
  const entryOf = (item: Item): Table["entries"][number] => {
    const key = plainText(item.name);
    if (item.kind === "attribute") return { key, value: settingOf(item.value) };
    return { key, value: table(item.name, item.body.map(entryOf), item.labels.map(labelOf)) };
  };

  const labelOf = (label: Label): Setting =>
    label.kind === "template" ? interpolated(label) : lazyText(label, () => plainText(label));

  const interpolated = (template: Word): Setting =>
    lazyText(template, () => interpolate(template, environment));

  const variable = (name: Bare): Setting => {
    if (name.text === "null") return { kind: "null", start: name.start, end: name.end };
    if (name.text === "true" || name.text === "false") return labelOf(name);
    if (name.text.startsWith("ENV_")) return interpolated({ ...name, text: `\${${name.text}}` });
    return refuse(name, `unknown variable ${quote(name.text)}; put text in quotes`);
  };

  const settingOf = (node: Value): Setting => {
    switch (node.kind) {
      case "number":
      case "template":
        return labelOf(node);
      case "name":
        return variable(node);
      case "list":
        return { ...node, items: node.items.map(settingOf) };
      case "object": {
        const entries = node.members.map(({ key, value }) => {
          return { key: text(labelOf(key)), value: settingOf(value) };
        });
        return table(node.open, entries);
      }
    }
  };

  return table(spanAt(0), parseItems(source).map(entryOf));
}

function table({ start, end }: Span, entries: Table["entries"], labels: Setting[] = []): Table {
  return { kind: "table", entries, labels, start, end };
}

function lazyText({ start, end }: Span, read: () => Text): Setting {
  return { kind: "text", read, start, end };
}

const plainText = ({ text, start, end }: Word): Text => ({ text, shown: text, start, end });

const PLACEHOLDER = /\$\$\{|%%\{|\$\{\s*ENV_(\w+)\s*\}|[$%]\{/g;
const UNKNOWN_PLACEHOLDER =
  "only ${ENV_NAME} can be filled in; write $${ or %%{ for the plain characters";

function interpolate(template: Word, environment: Environment): Text {
  const at = { start: template.start, end: template.end };
  const fill = (valueOf: (name: string) => string): string =>
    template.text.replace(PLACEHOLDER, (found, name?: string) => {
      if (name) return valueOf(name);
      if (found === "$${" || found === "%%{") return found.slice(1);
      return refuse(at, UNKNOWN_PLACEHOLDER);
    });
  const lookUp = (name: string): string => {
    const value = Object.hasOwn(environment, name) ? environment[name] : undefined;
    return value ?? refuse(at, `the environment variable ${name} is not set`);
  };
  return { text: fill(lookUp), shown: fill((name) => `\${ENV_${name}}`), ...at };
}
