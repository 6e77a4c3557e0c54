import type { Engine } from "../languages/actions/tree.js";
import { dialectNamed } from "../languages/dialects.js";
import { commentsIn } from "../languages/promql/lexemes.js";
import { parseRemembered } from "../languages/promql/parse.js";
import { isNull, textOf, valueOf, type YamlScalar } from "../languages/yaml/tree.js";
import type { DialectName } from "../options.js";
import { finding, SourceError, spanAt } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";
import { dialectChooser, dialectOfQuery, type ChosenDialect } from "./choose-dialect.js";
import {
  couldBeLogQL,
  findLogPipeline,
  hasSignOfLoki,
  withMetricsQLHint,
  type DialectChoice,
} from "./dialects.js";
import type { Expression, ExpressionSite, QueryWithHoles, Reading } from "./model.js";
import { findPlaceholderInQuery, isPasted } from "../containers/placeholders.js";
import { hasForeignMark } from "../containers/placeholders.js";
import { readHoles } from "../containers/holes/read-holes.js";
import { unmaskedValue, type MaskedTemplate } from "../containers/yaml/templates/read-template.js";
import { surroundingsTest } from "../containers/yaml/templates/surroundings.js";

/** Tags that leave the text as it is. Others, such as `!vault` and `!Sub`, compute it. */
const NEUTRAL_TAGS = new Set([undefined, "!", "!unsafe", "tag:yaml.org,2002:str"]);

const leftAlone = (code: string, at: Span, why: string): Reading => ({
  problem: finding("note", code, at, `left alone: ${why}`),
});

const logQL = (at: Span): Reading => leftAlone("logql", at, "this is LogQL, not PromQL");

/** How one expression is read. */
interface Language extends ChosenDialect {
  readonly leavesLogQL: boolean;
  /** True in a file that a template engine renders, which takes every `{{` for its own. */
  readonly isRendered: boolean;
}

type Parsed = Pick<Expression, "reading" | "withHoles">;

/** Parses on demand, because the trees of a large file take more memory than all the rest. */
class LazyExpression implements Expression {
  readonly dialect: DialectName;
  readonly isDialectAssumed: boolean;
  private parsed: Parsed | undefined;

  constructor(
    readonly source: string,
    readonly site: ExpressionSite | undefined,
    { dialect, isDialectAssumed }: ChosenDialect,
    private readonly parse: () => Parsed,
  ) {
    this.dialect = dialect;
    this.isDialectAssumed = isDialectAssumed;
  }

  get reading(): Reading {
    return (this.parsed ??= this.parse()).reading;
  }

  get withHoles(): QueryWithHoles | undefined {
    return (this.parsed ??= this.parse()).withHoles;
  }

  releaseTree(): void {
    this.parsed = undefined;
  }
}

/** For the text of a `.promql` file. */
export function readLoneQuery(source: string, choice: DialectChoice): Expression {
  const chosen = dialectOfQuery(source, choice);
  const language = { ...chosen, leavesLogQL: choice === "undetected", isRendered: false };
  const parse = (): Parsed => ({ reading: readQuery(source, language) });
  return new LazyExpression(source, undefined, chosen, parse);
}

function readQuery(source: string, language: Language): Reading {
  const parsed = parseRemembered(source, dialectNamed(language.dialect));
  const isError = parsed instanceof SourceError;
  if (isError && parsed.code === "limit") return { problem: parsed.toFinding() };
  const pipeline = language.leavesLogQL && findLogPipeline(source);
  if (pipeline) return logQL(pipeline);
  const placeholder = findPlaceholder(source, !isError, language);
  if (placeholder)
    return leftAlone("placeholder", placeholder, "the expression holds a placeholder");
  if (!isError) return { query: parsed };
  const problem = parsed.toFinding();
  if (!language.isDialectAssumed) return { problem };
  return { problem: { ...problem, message: withMetricsQLHint(problem.message, source) } };
}

/** `$__interval` in MetricsQL and the `{{ }}` of `line_format` in LogQL are for the server. */
function findPlaceholder(source: string, parses: boolean, language: Language): Span | undefined {
  const dialect = dialectNamed(language.dialect);
  const placeholder = findPlaceholderInQuery(
    dialect?.maskOwnPlaceholders(source) ?? source,
    parses,
  );
  if (placeholder || !dialect || !source.includes("{{")) return placeholder;
  const isAction = language.isRendered || hasForeignMark(source);
  return isAction ? spanAt(source.indexOf("{{"), 2) : undefined;
}

/** How the actions in a file's expressions are read. Without it they are left alone. */
export interface TemplateContext {
  readonly engine: Engine;
  /** Undefined in a file that is YAML as it stands, and has actions only inside its scalars. */
  readonly masked: MaskedTemplate | undefined;
}

interface Written {
  readonly source: string;
  readonly site: ExpressionSite;
}

export function readExpressions(
  file: { readonly text: string; readonly path: string | undefined },
  sites: readonly ExpressionSite[],
  choice: DialectChoice,
  template?: TemplateContext,
): Expression[] {
  const masked = template?.masked;
  const testSurroundings = masked && surroundingsTest(masked);
  const all = sites.map((site) => {
    const source = masked ? unmaskedValue(masked, site.scalar) : site.scalar.value;
    return { source, site, rule: site.users[0] };
  });
  const chooseDialect = dialectChooser(choice, all);
  const leavesLogQL = choice === "undetected";

  const parse = ({ source, site }: Written, chosen: ChosenDialect): Parsed => {
    const obstacle = testSurroundings?.(site);
    if (obstacle) return { reading: leftAlone(obstacle.code, spanAt(0), obstacle.why) };
    const { dialect, isDialectAssumed } = chosen;
    const language = { dialect, isDialectAssumed, leavesLogQL, isRendered: !!masked };
    const reading = readScalar(site, source, language);
    return template ? withHolesRead(source, reading, template.engine, language) : { reading };
  };

  const isLogQL = (written: Written): boolean =>
    !!findLogPipeline(written.source) &&
    parse(written, chooseDialect(written)).reading.problem?.code === "logql";
  const isForLoki = leavesLogQL && (hasSignOfLoki(file.text, file.path) || all.some(isLogQL));

  return all.map((written) => {
    const chosen = chooseDialect(written);
    return new LazyExpression(written.source, written.site, chosen, () =>
      isForLoki ? withStreamQueryLeft(parse(written, chosen)) : parse(written, chosen),
    );
  });
}

/** In a file for Loki, a query that is valid in both languages is LogQL. */
function withStreamQueryLeft(parsed: Parsed): Parsed {
  const { query } = parsed.reading;
  return query && couldBeLogQL(query) ? { reading: logQL(spanAt(query.expr.start)) } : parsed;
}

function withHolesRead(
  source: string,
  reading: Reading,
  engine: Engine,
  language: Language,
): Parsed {
  if (reading.problem?.code !== "placeholder" || isPasted(source, reading.problem.at))
    return { reading };
  const withoutHint = { ...language, isDialectAssumed: false };
  const read = readHoles(source, engine, (text) => readQuery(text, withoutHint).query);
  if (!read) return { reading };
  if ("query" in read) return { reading, withHoles: read };
  return { reading: leftAlone(read.code, reading.problem.at, read.why) };
}

function readScalar(
  { scalar, users }: ExpressionSite,
  source: string,
  language: Language,
): Reading {
  if (!NEUTRAL_TAGS.has(scalar.tag)) {
    return leftAlone("tag", spanAt(0), `the value has the tag ${scalar.tag ?? ""}`);
  }
  // VictoriaMetrics names other query languages in the group's `type`.
  const group = users[0]?.parent?.parent?.node;
  const type = group?.kind === "map" ? textOf(valueOf(group, "type")) : undefined;
  if (type === "graphite" || type === "vlogs") {
    return leftAlone("other-language", spanAt(0), `the group's type is ${type}, not PromQL`);
  }
  // In a block, `null` would become a metric's name.
  const reading = readQuery(isNull(scalar) ? "" : source, language);
  const comment = findSwallowingComment(scalar, reading.query?.comments);
  if (!comment) return reading;
  const message =
    "this comment swallows the lines below it, because YAML joins them into one; the rule is " +
    "probably broken already. Write the expression as a | block";
  return { problem: finding("warning", "swallowed-lines", comment, message) };
}

function findSwallowingComment(scalar: YamlScalar, parsed?: readonly Span[]): Span | undefined {
  const text = scalar.source;
  if (scalar.style === "literal") return undefined;
  return (parsed ?? commentsIn(scalar.value)).find(({ start, end }) => {
    const sourceEnd = scalar.sourceOffset(end);
    // A program wrapped this string, and marked where its lines really end.
    if (scalar.style === "double" && /^\\[nr]/.test(text.slice(sourceEnd, sourceEnd + 2)))
      return false;
    const written = text.slice(scalar.sourceOffset(start), sourceEnd);
    return /[\r\n][ \t]*[^\s#]/.test(written);
  });
}
