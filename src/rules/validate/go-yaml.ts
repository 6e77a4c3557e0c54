import { allNodes } from "../../languages/yaml/compare.js";
import { isBlockScalar, type YamlFile, type YamlNode } from "../../languages/yaml/tree.js";
import { spanAt, type Finding } from "../../text/diagnostic.js";
import { lastIndexAtOrBefore } from "../../text/lines.js";
import { touchesAny, withoutOverlaps } from "../../text/spans.js";

// This file finds YAML that rulefmt can read, but that Prometheus's YAML parser refuses.

// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]/;

function firstMatch(text: string, pattern: RegExp, message: string): Finding[] {
  const match = pattern.exec(text);
  return match ? [{ at: spanAt(match.index, match[0].length), message }] : [];
}

export function refusedByGo(yaml: YamlFile): Finding[] {
  const { text } = yaml;
  const nodes = allNodes(yaml);
  return [
    ...firstMatch(text, CONTROL_CHARACTER, "YAML allows no control character; remove it"),
    ...firstMatch(text, /^%YAML +1\.[^1]\d*/m, "Prometheus reads only YAML 1.1; remove this line"),
    ...leadingTabs(text, nodes),
    ...nodes.flatMap((node) => {
      if (node.kind === "alias") return aliasName(text, node);
      return node.kind === "scalar" && node.style === "double" ? escapes(text, node) : [];
    }),
  ];
}

/** Reports a tab that starts a line. Go allows it only in quotes and brackets, or between comment lines. */
function leadingTabs(text: string, nodes: readonly YamlNode[]): Finding[] {
  if (!/^\t/m.test(text)) return [];
  const isEnclosing = (node: YamlNode): boolean =>
    node.kind === "scalar"
      ? node.style !== "plain" && !isBlockScalar(node)
      : "flow" in node && node.flow;
  const isEnclosed = touchesAny(withoutOverlaps(nodes.filter(isEnclosing)));
  const lines = [...text.matchAll(/^.+/gm)].map(({ 0: line, index }) => ({ line, index }));
  const filled = lines.filter(({ line }) => line.trim());
  const starts = filled.map(({ index }) => index);
  const isComment = (i: number): boolean => !!filled[i]?.line.trimStart().startsWith("#");
  const refused = lines.find(({ line, index }) => {
    if (!line.startsWith("\t") || isEnclosed(spanAt(index, 1))) return false;
    const previous = lastIndexAtOrBefore(starts, index - 1);
    return !isComment(previous) || !isComment(previous + 1);
  });
  const message = "Prometheus refuses a tab at the start of a line; remove it";
  return refused ? [{ at: spanAt(refused.index, 1), message }] : [];
}

function aliasName(text: string, alias: YamlNode): Finding[] {
  const message = 'Prometheus takes only letters, digits, "-" and "_" in an anchor; rename it';
  return /^\*[\w-]+$/.test(text.slice(alias.start, alias.end)) ? [] : [{ at: alias, message }];
}

const escapes = (text: string, { start, end }: YamlNode): Finding[] =>
  [...text.slice(start, end).matchAll(/\\(?:(\/|u[dD][89a-fA-F]\w\w)|[^])/g)]
    .filter(([, refused]) => refused)
    .slice(0, 1)
    .map(({ 0: escape, index }) => ({
      at: spanAt(start + index, escape.length),
      message: "Prometheus does not know this escape; write the character itself",
    }));
