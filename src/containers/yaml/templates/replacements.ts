import { lexActions } from "../../../languages/actions/lex.js";
import type { Action } from "../../../languages/actions/tree.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";

// A chart can search the text of its rules, as in `.Files.Get "rules.yaml" | replace "by (" …`.
// After formatting, that search could match other places, and the chart would render without error.

const REPLACEMENT = /\b(?:replace|((?:mustR|r)egexReplaceAll\w*))\s+("(?:[^"\\]|\\.)*"|`[^`]*`)/g;
const GIVES_RULES = /\.Files\.Get\b|\.expr\b|\btoYaml\b|\binclude\s+"[^"]*(?:[Rr]ule|[Aa]lert)s"/;

/** Finds the action of a Helm template with a search and replace that formatting could disturb. */
export function findReplacement(text: string, path: string): Action | undefined {
  if (!/replace/i.test(text) || (!/rule|alert/i.test(path) && !text.includes("PrometheusRule")))
    return undefined;
  const actions = attempt(() => lexActions(text, "go"));
  if (actions instanceof SourceError) return undefined;
  const variables = new Set<string>();
  for (const action of actions) {
    const names = action.code.match(/\$\w+/g) ?? [];
    if (!GIVES_RULES.test(action.code) && !names.some((name) => variables.has(name))) continue;
    if (searchesForLayout(action)) return action;
    const assigned = /^(\$\w+)\s*:?=/.exec(action.code)?.[1];
    if (assigned) variables.add(assigned);
  }
  return undefined;
}

/** Returns true when the search text has spaces or punctuation. A name such as `__SITE__` is safe. */
const searchesForLayout = ({ code }: Action): boolean =>
  [...code.matchAll(REPLACEMENT)].some(([, regexFunction, search = ""]) => {
    const dependsOnLayout = regexFunction ? /[ ,=]|\\[s({]/ : /[ (),=]|\w\{/;
    return dependsOnLayout.test(search) && !search.includes("{{");
  });
