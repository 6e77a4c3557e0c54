import { boundsOf } from "../../evaluate/functions/range-call.js";
import { upperBoundOf } from "../../evaluate/functions/quantiles.js";
import {
  shifted,
  type EachPlan,
  type GroupPlan,
  type PairPlan,
  type Plan,
  type RangePlan,
  type Selection,
  type SetPlan,
} from "../../evaluate/plan.js";
import { Run } from "../../evaluate/run.js";
import {
  formatSample,
  formatTime,
  formatValue,
  isHistogram,
  QueryError,
  type Value,
  type Vector,
} from "../../evaluate/values.js";
import { COMPARISONS } from "../../languages/promql/operations.js";
import type { Span } from "../../text/edits.js";
import { quote } from "../../text/words.js";
import type { Location, Remark } from "../remark.js";
import type { RunnableRule } from "../rules/model.js";
import { whyUnmatched } from "./unmatched.js";
import { someOf, type IsWanted, type CaseContext } from "./case-context.js";
import { whyNothingSelected, type Period } from "./selection.js";

export interface Question {
  readonly plan: Plan;
  readonly time: number;
  readonly isWanted: IsWanted;
  readonly locate: (span: Span) => Location;
}

const MOST_NOTES = 6;
/** No further rule is followed from inside this many subexpressions, or the stack would overflow. */
const MAX_DEPTH = 500;

/** The trail says how far an explanation has followed a chain of recording rules. */
interface Trail {
  /** These recording rules have been explained already, so a cycle of rules is not followed again. */
  readonly visited: Set<RunnableRule>;
  /** Each of the rules that led to the current query has added one note before that query's notes. */
  readonly rules: number;
  /** This counts the subexpressions that enclose the current one, in all of those rules. */
  depth: number;
}

/**
 * Explains why a query returns no wanted series, with notes on the innermost subexpressions that
 * return none. The list is empty if the query does return a wanted series.
 */
export function explainAbsence(
  question: Question,
  context: CaseContext,
  trail: Trail = { visited: new Set(), rules: 0, depth: 0 },
): Remark[] {
  try {
    const explainer = new Explainer(question, context, trail);
    return explainer.explain(question.plan, question.isWanted).slice(0, MOST_NOTES);
  } catch (error) {
    // The query can fail now although it ran before, because later rules have stored more series.
    if (error instanceof QueryError) return [];
    throw error;
  }
}

const namesOf = (vector: Vector): string => someOf(vector.map(({ labels }) => labels.toString()));

class Explainer {
  constructor(
    private readonly question: Question,
    private readonly context: CaseContext,
    private readonly trail: Trail,
  ) {}

  explain(plan: Plan, isWanted: IsWanted): Remark[] {
    if (this.resultOf(plan, isWanted).length > 0) return [];
    this.trail.depth++;
    const notes = this.explainEmpty(plan, isWanted);
    this.trail.depth--;
    return notes;
  }

  private explainEmpty(plan: Plan, isWanted: IsWanted): Remark[] {
    switch (plan.kind) {
      case "selector": {
        const end = shifted(this.question.time, plan.shift, this.newRun());
        return this.explainSelection(plan.selection, { end }, isWanted);
      }
      case "range":
        return this.explainRange(plan, isWanted);
      case "each":
      case "group":
        return this.explainMapping(plan, isWanted);
      case "set":
        return this.explainSet(plan, isWanted);
      case "pair":
        return this.explainPair(plan, isWanted);
      case "absent": {
        const present = this.resultOf(plan.subject);
        if (present.length === 0)
          return this.note(plan.at, `this gives only ${plan.labels.toString()}`);
        return this.note(plan.at, `nothing is absent: there is ${namesOf(present)}`);
      }
      case "scalar":
        return [];
    }
  }

  private explainSelection(selection: Selection, period: Period, isWanted: IsWanted): Remark[] {
    const { simulation, index } = this.context;
    const isInput = simulation.input.some(
      ({ labels }) => selection.matches(labels) && isWanted(labels),
    );
    const rules = isInput ? [] : index.writersFor(selection);
    if (rules.length === 0)
      return this.note(selection.at, whyNothingSelected(selection, period, isWanted, simulation));
    return rules
      .slice(0, MOST_NOTES)
      .flatMap((rule) => this.explainRule(rule, selection, period, isWanted));
  }

  private explainRule(
    rule: RunnableRule,
    selection: Selection,
    { end }: Period,
    isWanted: IsWanted,
  ): Remark[] {
    const { timeline, runs } = this.context.simulation;
    const { at } = selection;
    const [name, when] = [quote(rule.name), timeline.describe(end)];
    const tick = timeline.tickAt(end);
    if (tick < 0) return this.note(at, `the rule ${name} has not run yet at ${when}`);
    if (rule.kind === "alert") return this.note(at, `no such alert of the rule ${name} is active`);
    const lead = this.note(at, `the rule ${name} records no such series at ${when}`);
    const run = runs.find((each) => each.rule === rule);
    const { visited, rules, depth } = this.trail;
    if (!run || visited.has(rule) || tick > timeline.lastTick) return lead;

    const time = timeline.timeOf(tick) - rule.queryOffset;
    const question = { plan: rule.query.plan, time, locate: rule.locate, isWanted };
    const recorded = new Explainer(question, this.context, this.trail)
      .resultOf(question.plan)
      .map(({ labels, value }) => ({ labels: run.recordedAs(labels), value }));
    if (recorded.length > 0 && !recorded.some(({ labels }) => selection.matches(labels)))
      return this.note(at, `the rule ${name} records only ${namesOf(recorded)}`);
    if (rules + 1 >= MOST_NOTES || depth > MAX_DEPTH) return lead;
    const trail = { visited: visited.add(rule), rules: rules + 1, depth };
    return [...lead, ...explainAbsence(question, this.context, trail)];
  }

  private explainRange({ name, window }: RangePlan, isWanted: IsWanted): Remark[] {
    const { timeline, settings } = this.context.simulation;
    const { source, length, at } = window;
    const run = this.newRun();
    const { end, earliest, latest } = boundsOf(window, this.question.time, run, settings);
    const [fullest] = window
      .seriesIn(earliest, latest, run)
      .filter(({ labels }) => isWanted(labels))
      .map((series) => ({
        labels: series.labels.toString(),
        times: series.between(earliest, latest).times,
      }))
      .sort((a, b) => b.times.length - a.times.length);
    const range = `the range [${formatTime(length)}]`;
    const [first, second] = fullest?.times ?? [];
    if (fullest && first !== undefined) {
      if (second !== undefined)
        return this.note(at, `${name}() gives nothing for the histograms of ${fullest.labels}`);
      const sample = `one sample of ${fullest.labels}, at ${timeline.describe(first)}`;
      return this.note(at, `${range} holds ${sample}, and ${name}() needs two`);
    }
    if (source.kind === "stored")
      return this.explainSelection(source.selection, { end, range: length }, isWanted);
    const lastStep = Math.floor(latest / source.step) * source.step;
    if (lastStep < earliest)
      return this.note(at, `${range} holds no multiple of the step ${formatTime(source.step)}`);
    const atLastStep = { ...this.question, time: lastStep };
    return new Explainer(atLastStep, this.context, this.trail).explain(source.inner, isWanted);
  }

  private explainMapping(plan: EachPlan | GroupPlan, isWanted: IsWanted): Remark[] {
    const { name, subject, inputs, at } = plan;
    const leadsToWanted: IsWanted = (labels) => isWanted(plan.relabel(labels));
    const given = this.resultOf(subject, leadsToWanted);
    if (given.length === 0) return this.explain(subject, leadsToWanted);

    const other = inputs.find((input) => input !== subject);
    if (other && name in COMPARISONS) {
      const threshold = this.resultOf(other)[0]?.value ?? NaN;
      const comparisons = given.map(({ labels, value }) => {
        const [left, right] = inputs[0] === subject ? [value, threshold] : [threshold, value];
        return `${labels.pairs.length > 0 ? labels.toString() : "it"} is ${formatValue(value)}, and ${compared(left, name, right)}`;
      });
      return this.note(at, failedComparisons(comparisons));
    }
    const lacksBuckets = given.every(
      ({ labels, value }) => !isHistogram(value) && Number.isNaN(upperBoundOf(labels)),
    );
    const message =
      plan.kind === "group" && name.startsWith("histogram_") && lacksBuckets
        ? `${name}() needs buckets with a number in the label "le", and gets ${namesOf(given)}`
        : `${quote(name)} gives nothing for ${someOf(given.map(formatSample))}`;
    return this.note(at, message);
  }

  private explainSet(plan: SetPlan, isWanted: IsWanted): Remark[] {
    const { operator, left, right, signatureOf, at } = plan;
    if (operator === "or")
      return [...this.explain(left, isWanted), ...this.explain(right, isWanted)];
    const kept = this.resultOf(left, isWanted);
    if (kept.length === 0) return this.explain(left, isWanted);
    if (operator === "unless") {
      const signatures = new Set(kept.map(({ labels }) => signatureOf(labels).key));
      const partners = this.resultOf(right, (labels) => signatures.has(signatureOf(labels).key));
      const cause = `its right side has ${namesOf(partners)}`;
      return this.note(at, `"unless" removes ${namesOf(kept)}, because ${cause}`);
    }
    const couldMatch: IsWanted = (labels) => isWanted(signatureOf(labels));
    const others = this.resultOf(right, couldMatch);
    return others.length === 0
      ? this.explain(right, couldMatch)
      : this.note(at, whyUnmatched(operator, kept, others, signatureOf));
  }

  private explainPair(plan: PairPlan, isWanted: IsWanted): Remark[] {
    const { operator, left, right, signatureOf, match, at } = plan;
    const [allLeft, allRight] = [this.resultOf(left), this.resultOf(right)];
    const couldMatch: IsWanted = (labels) => isWanted(signatureOf(labels));
    if (allLeft.length === 0) return this.explain(left, couldMatch);
    if (allRight.length === 0) return this.explain(right, couldMatch);

    const pairs = match(allLeft, allRight);
    const wanted = pairs.filter(({ labels }) => isWanted(labels));
    if (wanted.length > 0) {
      if (!(operator in COMPARISONS))
        return this.note(at, `${quote(operator)} does not apply to these histograms`);
      const comparisons = wanted.map(
        (pair) =>
          `${compared(pair.left.value, operator, pair.right.value)} for ${pair.labels.toString()}`,
      );
      return this.note(at, failedComparisons(comparisons));
    }
    const own = this.resultOf(left, couldMatch);
    const others = this.resultOf(right, couldMatch);
    // If other series do match, the matching labels are right, and one side lacks the wanted
    // series.
    if (pairs.length > 0 && own.length === 0) return this.explain(left, couldMatch);
    if (pairs.length > 0 && others.length === 0) return this.explain(right, couldMatch);
    const leftSeries = own.length > 0 ? own : allLeft;
    const rightSeries = others.length > 0 ? others : allRight;
    return this.note(at, whyUnmatched(operator, leftSeries, rightSeries, signatureOf));
  }

  private resultOf(plan: Plan, isWanted: IsWanted = () => true): Vector {
    return this.newRun()
      .evaluate(plan, this.question.time)
      .filter(({ labels }) => isWanted(labels));
  }

  private newRun(): Run {
    return new Run(this.context.simulation.storage, this.question.time);
  }

  private note(at: Span, message: string): Remark[] {
    return [{ ...this.question.locate(at), message }];
  }
}

const failedComparisons = (comparisons: readonly string[]): string =>
  `the value is on the other side of the threshold: ${someOf(comparisons)}`;

const compared = (a: Value, operator: string, b: Value): string =>
  `${formatValue(a)} ${operator} ${formatValue(b)} is false`;
