import {
  formatDuration,
  METRIC_NAME,
  type MatcherValue,
} from "../../../languages/promql/literals.js";
import { selects } from "../../../languages/promql/regexp.js";
import { entryNamed } from "../../../rules/model.js";
import { quote } from "../../../text/words.js";
import type { LintSeverity } from "../../check.js";
import type { ServerContext } from "../live-check.js";
import {
  isNameMatcher,
  showSelector,
  valueOfLabel,
  writeMatcher,
  type Matchers,
} from "../selectors.js";
import { nearestTo, type Nearest } from "./nearest.js";
import { SeriesHistory, type Lifetime } from "./history.js";
import { selectsErrors, hasErrorWord } from "./error-series.js";

export interface Explanation {
  readonly severity: LintSeverity;
  readonly message: string;
  /** The matcher that finds no series. It is absent if no single label matcher is at fault. */
  readonly matcher?: MatcherValue;
  /** This is true if the server has had no series of the metric in the whole look-back range. */
  readonly isUnknownMetric?: boolean;
}

export interface SelectorUse {
  readonly matchers: Matchers;
  /** The seconds for which the series may be missing, if a `min-age` comment sets them. */
  readonly minAge: number | undefined;
  readonly isCounter: boolean;
}

const DEFAULT_MIN_AGE = 2 * 3600;
const ERROR_SERIES_HINT = "such series often appear with the first error";

/** Finds out why one selector matches no series on one server. */
export class SelectorDiagnosis {
  private readonly history: SeriesHistory;
  private readonly metric: Matchers;
  private readonly filters: Matchers;
  private readonly name: string | undefined;
  private readonly isErrorCounter: boolean;
  private readonly server: string;

  constructor(
    private readonly subject: SelectorUse,
    private readonly context: ServerContext,
  ) {
    const { matchers, isCounter } = subject;
    this.history = new SeriesHistory(context.server, context.seriesSettings);
    // Prometheus refuses a selector whose matchers all accept "", so such a name is not used alone.
    const names = matchers.filter(isNameMatcher);
    this.metric = names.some((matcher) => !selects(matcher, "")) ? names : matchers;
    this.filters = matchers.filter((matcher) => !this.metric.includes(matcher));
    this.name = valueOfLabel(matchers, METRIC_NAME);
    this.isErrorCounter = isCounter && hasErrorWord(this.name ?? "");
    this.server = context.server.title;
  }

  /** Explains why the selector is empty. Returns [] if it has data, or had data recently. */
  async explain(): Promise<Explanation[]> {
    const { history, subject } = this;
    if (await history.hasNow(subject.matchers)) return [];
    if (!(await history.hasHad(this.metric))) return [await this.explainUnknownMetric()];
    const lifetime = await history.lifetimeOf(subject.matchers);
    if (lifetime) return this.explainLoss(lifetime);
    const found = await Promise.all(this.filters.map((each) => this.explainFilter(each)));
    const explanations = found.filter((each) => each !== undefined);
    if (explanations.length > 0) return explanations;
    // With fewer than two label matchers, the series may have lived between two query steps.
    return this.filters.length > 1 ? [await this.explainCombination()] : [];
  }

  private async explainUnknownMetric(): Promise<Explanation> {
    const { history, name, server } = this;
    const { index } = this.context;
    const what = name === undefined ? "series for" : "metric";
    const fact = `${server} has had no ${what} ${shown(this.metric)} ${history.period}`;
    if (this.isRecorded) return { severity: "info", message: `${fact}, but a rule records it` };
    if (name === undefined) return { severity: "bug", message: fact, isUnknownMetric: true };
    const existing = [...(await history.valuesOf(METRIC_NAME)), ...index.recordedNames];
    const { isTypo, advice } = this.nearestTo(name, existing);
    if (this.isErrorCounter && !isTypo)
      return { severity: "info", message: `${fact}; ${ERROR_SERIES_HINT}` };
    return { severity: "bug", message: fact + advice, isUnknownMetric: true };
  }

  private async explainLoss(life: Lifetime): Promise<Explanation[]> {
    const { history, server, subject } = this;
    const allowed = subject.minAge ?? (life.isIntermittent ? 0 : DEFAULT_MIN_AGE);
    if (life.missingFor <= allowed) return [];
    const hasMetric = await history.hasNow(this.metric);
    const matcher = hasMetric ? await this.firstWithoutData() : undefined;
    const lostFilters = matcher ? [matcher] : this.filters;
    const lost = hasMetric ? [...this.metric, ...lostFilters] : this.metric;
    // If the series in `lost` were seen at another time, the message names the whole selector.
    const { lastSeenAge } = (await history.lifetimeOf(lost)) ?? life;
    const culprit = lastSeenAge === life.lastSeenAge ? lost : subject.matchers;
    const when = `last seen ${showAge(life.lastSeenAge)} ago`;
    const isExpected =
      this.isRecorded || this.isErrorCounter || (!!matcher && selectsErrors(matcher, false));
    if (life.isIntermittent) {
      const message = `${shown(culprit)} comes and goes on ${server}, and was ${when}`;
      return [{ severity: isExpected ? "info" : "warning", message, matcher }];
    }
    const advice = await this.renameAdvice(hasMetric, matcher);
    const message = `${shown(culprit)} is gone from ${server}; it was ${when}${advice}`;
    return [{ severity: isExpected ? "info" : "bug", message, matcher }];
  }

  /** Returns the end of a message that suggests the new name of a lost metric or label value. */
  private async renameAdvice(hasMetric: boolean, matcher?: MatcherValue): Promise<string> {
    const { history, name } = this;
    if (matcher?.operator === "=")
      return this.nearestTo(matcher.value, await history.valuesOf(matcher.label, this.metric))
        .advice;
    if (hasMetric || name === undefined) return "";
    return this.nearestTo(name, await history.valuesOf(METRIC_NAME)).advice;
  }

  private async firstWithoutData(): Promise<MatcherValue | undefined> {
    for (const matcher of this.filters)
      if (!(await this.history.hasNow([...this.metric, matcher]))) return matcher;
    return undefined;
  }

  private async explainFilter(matcher: MatcherValue): Promise<Explanation | undefined> {
    const { history, metric, server } = this;
    const { label, operator, value } = matcher;
    if (await history.hasHad([...metric, matcher])) return undefined;
    const recordedValues = this.context.index
      .recordersOf(this.name)
      .flatMap((rule) => entryNamed(rule.labels, label)?.value.value ?? []);
    const fact = `on ${server}, ${shown(metric)} has had no`;
    const noSeries = `${fact} series with ${writeMatcher(matcher)} ${history.period}`;
    if (recordedValues.some((each) => selects(matcher, each)))
      return { severity: "info", message: `${noSeries}, but a rule records them`, matcher };

    if (!(await history.hasHad([...metric, hasLabel(label)]))) {
      const labels = (await history.labelsOf(metric)).filter((each) => each !== METRIC_NAME);
      const message = `${fact} label ${quote(label)} ${history.period}${this.nearestTo(label, labels).advice}`;
      return { severity: "bug", message, matcher };
    }
    const values = operator.startsWith("!") ? [] : await history.valuesOf(label, metric);
    const { isTypo, advice } = this.nearestTo(value, values);
    if (selectsErrors(matcher, this.isErrorCounter) && !(isTypo && operator === "="))
      return { severity: "info", message: `${noSeries}; ${ERROR_SERIES_HINT}`, matcher };
    return { severity: "bug", message: noSeries + advice, matcher };
  }

  private async explainCombination(): Promise<Explanation> {
    const { history, metric, filters } = this;
    const message = `on ${this.server}, each matcher alone finds series of ${shown(metric)}, but none has matched all of them ${history.period}`;
    const usual = filters.filter((matcher) => !selectsErrors(matcher, false));
    const isExpected =
      this.isErrorCounter ||
      this.isRecorded ||
      (usual.length < filters.length && (await history.hasHad([...metric, ...usual])));
    return { severity: isExpected ? "info" : "bug", message };
  }

  private nearestTo(written: string, existing: readonly string[]): Nearest {
    return nearestTo(written, this.context.server.api.withoutSecrets(existing, written));
  }

  private get isRecorded(): boolean {
    const { index } = this.context;
    if (this.name !== undefined) return index.recordersOf(this.name).length > 0;
    const names = this.metric.filter(isNameMatcher);
    const fits = (name: string): boolean => names.every((matcher) => selects(matcher, name));
    return names.length > 0 && index.recordedNames.some(fits);
  }
}

const shown = (matchers: Matchers): string => quote(showSelector(matchers));

export const hasLabel = (label: string): MatcherValue => ({ label, operator: "!=", value: "" });

/** Formats an age in seconds, rounded to minutes, or to hours if it is a day or more. */
function showAge(age: number): string {
  const unit = age >= 86_400 ? 3600 : 60;
  return formatDuration(Math.max(1, Math.round(age / unit)) * unit);
}
