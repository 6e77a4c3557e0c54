import {
  leftAlone,
  type Container,
  type Obstacle,
  type QuerySite,
} from "../containers/container.js";
import type { QueryWithHoles } from "../containers/holes/hole.js";
import { readHoles } from "../containers/holes/read-holes.js";
import { findPlaceholderInQuery, hasForeignMark, isPasted } from "../containers/placeholders.js";
import { dialectNamed } from "../languages/dialects.js";
import { parseRemembered } from "../languages/promql/parse.js";
import type { DialectName } from "../options.js";
import { finding, SourceError, spanAt } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";
import {
  couldBeLogQL,
  dialectChooser,
  findLogPipeline,
  hasSignOfLoki,
  withMetricsQLHint,
  type ChosenDialect,
  type DialectChoice,
} from "./dialects.js";
import type { Expression, Reading } from "./model.js";

const LOGQL: Obstacle = { code: "logql", why: "this is LogQL, not PromQL" };
const PLACEHOLDER: Obstacle = { code: "placeholder", why: "the expression holds a placeholder" };

interface ParseSettings extends ChosenDialect {
  /** This field is true in an edition that detects no dialects, and so skips LogQL with a note. */
  readonly leavesLogQL: boolean;
  /** This field is true in a template, whose engine takes every `{{` for the start of an action. */
  readonly isRendered: boolean;
}

type Parsed = Pick<Expression, "reading" | "withHoles">;

/** Parses its query on demand, because the query trees of a large file take most of the memory. */
class LazyExpression implements Expression {
  readonly source: string;
  private parsed: Parsed | undefined;

  constructor(
    readonly site: QuerySite,
    readonly dialect: DialectName,
    readonly isDialectAssumed: boolean,
    private readonly parse: (site: QuerySite, chosen: ChosenDialect) => Parsed,
  ) {
    this.source = site.source;
  }

  get reading(): Reading {
    return (this.parsed ??= this.parse(this.site, this)).reading;
  }

  get withHoles(): QueryWithHoles | undefined {
    return (this.parsed ??= this.parse(this.site, this)).withHoles;
  }

  releaseTree(): void {
    this.parsed = undefined;
  }
}

export function readExpressions(
  { text, queries, engine, template }: Container,
  path: string | undefined,
  choice: DialectChoice,
): Expression[] {
  const chooseDialect = dialectChooser(choice, queries);
  const leavesLogQL = choice === "undetected";

  const parse = (site: QuerySite, { dialect, isDialectAssumed }: ChosenDialect): Parsed => {
    const obstacle = site.readingObstacle?.();
    if (obstacle) return { reading: { problem: leftAlone(obstacle) } };
    const settings = { dialect, isDialectAssumed, leavesLogQL, isRendered: !!template };
    const reading = readSite(site, settings);
    const { problem } = reading;
    if (!engine || problem?.code !== "placeholder" || isPasted(site.source, problem.at))
      return { reading };
    // A query that was skipped for a placeholder is read again, with stand-ins for its actions.
    const withoutHint = { ...settings, isDialectAssumed: false };
    const read = readHoles(site.source, engine, (filled) => readQuery(filled, withoutHint).query);
    if (read && "why" in read) return { reading: { problem: leftAlone(read, problem.at) } };
    return { reading, withHoles: read };
  };

  const isLogQL = (site: QuerySite): boolean =>
    !!findLogPipeline(site.source) &&
    parse(site, chooseDialect(site)).reading.problem?.code === "logql";
  const isForLoki = leavesLogQL && (hasSignOfLoki(text, path) || queries.some(isLogQL));

  /** In a rule file for Loki, a query that is valid in both languages counts as LogQL. */
  const parseInFile = (site: QuerySite, chosen: ChosenDialect): Parsed => {
    const parsed = parse(site, chosen);
    const { query } = parsed.reading;
    if (!isForLoki || !site.text || !query || !couldBeLogQL(query)) return parsed;
    return { reading: { problem: leftAlone(LOGQL, spanAt(query.expr.start)) } };
  };
  return queries.map((site) => {
    const { dialect, isDialectAssumed } = chooseDialect(site);
    return new LazyExpression(site, dialect, isDialectAssumed, parseInFile);
  });
}

function readSite(site: QuerySite, settings: ParseSettings): Reading {
  // A null is read as an empty query. Formatted into a block, `null` would become a metric's name.
  const reading = readQuery(site.isNull ? "" : site.source, settings);
  const comment = site.findSwallowingComment?.(reading.query?.comments);
  if (!comment) return reading;
  const message =
    "this comment swallows the lines below it, because YAML joins them into one; the rule is " +
    "probably broken already. Write the expression as a | block";
  return { problem: finding("warning", "swallowed-lines", comment, message) };
}

function readQuery(source: string, settings: ParseSettings): Reading {
  const parsed = parseRemembered(source, dialectNamed(settings.dialect));
  const isError = parsed instanceof SourceError;
  if (isError && parsed.code === "limit") return { problem: parsed.toFinding() };
  const pipeline = settings.leavesLogQL && findLogPipeline(source);
  if (pipeline) return { problem: leftAlone(LOGQL, pipeline) };
  const placeholder = findPlaceholder(source, !isError, settings);
  if (placeholder) return { problem: leftAlone(PLACEHOLDER, placeholder) };
  if (!isError) return { query: parsed };
  const problem = parsed.toFinding();
  if (!settings.isDialectAssumed) return { problem };
  return { problem: { ...problem, message: withMetricsQLHint(problem.message, source) } };
}

/** MetricsQL's `$__interval` and the `{{ }}` in LogQL's `line_format` do not count as placeholders. */
function findPlaceholder(
  source: string,
  parses: boolean,
  settings: ParseSettings,
): Span | undefined {
  const dialect = dialectNamed(settings.dialect);
  const masked = dialect?.maskOwnPlaceholders(source) ?? source;
  const placeholder = findPlaceholderInQuery(masked, parses);
  if (placeholder || !dialect || !source.includes("{{")) return placeholder;
  const isAction = settings.isRendered || hasForeignMark(source);
  return isAction ? spanAt(source.indexOf("{{"), 2) : undefined;
}
