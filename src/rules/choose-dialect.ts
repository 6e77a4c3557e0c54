import type { QuerySite } from "../containers/container.js";
import { parseRemembered } from "../languages/promql/parse.js";
import type { DialectName } from "../options.js";
import { SourceError } from "../text/diagnostic.js";
import { couldBeLogQL, hasLogQLSyntax, type DialectChoice } from "./dialects.js";
import type { Expression } from "./model.js";

export type ChosenDialect = Pick<Expression, "dialect" | "isDialectAssumed">;

type Site = Pick<QuerySite, "source" | "document" | "impliedDialect">;

/** Returns a function that tells the dialect of each of a file's queries. */
export function dialectChooser(
  choice: DialectChoice,
  sites: readonly Site[],
): (site: Site) => ChosenDialect {
  const known = (dialect: DialectName): ChosenDialect => ({ dialect, isDialectAssumed: false });
  if (choice !== "auto") return () => known(choice === "undetected" ? "promql" : choice);

  const detect = (site: Site): DialectName | undefined =>
    site.impliedDialect?.() ?? (hasLogQLSyntax(site.source) ? "logql" : undefined);
  const detected = new Map(sites.map((site) => [site, detect(site)]));
  const lokiDocuments = new Set(
    sites.filter((site) => detected.get(site) === "logql").map(({ document }) => document),
  );
  return (site) => {
    const isAmongLogQL = lokiDocuments.has(site.document) && readsOnlyStreams(site.source);
    const dialect = detected.get(site) ?? (isAmongLogQL ? "logql" : undefined);
    return dialect ? known(dialect) : { dialect: "promql", isDialectAssumed: true };
  };
}

/** Chooses the dialect of a query that has no file around it. */
export function dialectOfQuery(source: string, choice: DialectChoice): ChosenDialect {
  const site = { source };
  return dialectChooser(choice, [site])(site);
}

/** Returns true when a query could be LogQL. Invalid PromQL counts if it has a nameless selector. */
function readsOnlyStreams(source: string): boolean {
  const query = parseRemembered(source);
  return query instanceof SourceError ? /\(\s*\{(?![{%])/.test(source) : couldBeLogQL(query);
}
