import { lineStart } from "../../../text/lines.js";
import { ANY_KEY } from "../tracing/members.js";
import type { Location } from "../tracing/trace.js";
import { listOf, mappingOf, type Value } from "../value.js";

const KEY_LINE = /^( *)(- +)?([^\s#:][^:]*):(?: |$)/;

interface Parent {
  readonly key: string;
  readonly isInList: boolean;
}

/**
 * Salt parses a rendered `.sls` file as YAML. Rules that are written there become pillar data, or the
 * `context` of another template. Returns the variables that `data` defines when it is written at `at`.
 */
export function saltVariablesAt(
  { source, offset }: Location,
  data: Value,
): ReadonlyMap<string, Value> {
  if (!source.path.endsWith(".sls")) return new Map();
  const isItem = /^ *- +$/.test(source.text.slice(lineStart(source.text, offset), offset));
  let value = isItem ? listOf(data) : data;
  for (const { key, isInList } of parentsAt(source.text, offset)) {
    if (isInList && (key === "context" || key === "defaults")) break;
    value = mappingOf([[key.includes("{{") ? ANY_KEY : key, value]]);
    if (isInList) value = listOf(value);
  }
  return value.fields ?? new Map();
}

/** Lists the keys above an offset by their indentation, from the innermost to the outermost. */
function parentsAt(text: string, offset: number): Parent[] {
  const parents: Parent[] = [];
  const lines = text.slice(0, offset).split(/\r?\n/).toReversed();
  const [ownLine = ""] = lines;
  let column = KEY_LINE.test(ownLine) ? Infinity : Math.max(ownLine.length, 1);
  for (const line of lines) {
    const [, spaces = "", dash = "", key] = KEY_LINE.exec(line) ?? [];
    if (key === undefined || key.startsWith("{%") || spaces.length + dash.length >= column)
      continue;
    parents.push({ key: key.replace(/^["']|["']$/g, ""), isInList: dash !== "" });
    column = spaces.length + dash.length;
  }
  return parents;
}
