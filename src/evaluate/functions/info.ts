import { METRIC_NAME } from "../../languages/promql/literals.js";
import {
  withoutModifiers,
  type Call,
  type Expr,
  type Selector,
} from "../../languages/promql/tree.js";
import { groupByLabels, perSeries, unchanged, type Labels } from "../labels.js";
import { UNSHIFTED } from "../modifiers.js";
import { isScalar, shifted, type Compiler, type Matcher, type Plan, type Shift } from "../plan.js";
import type { Run } from "../run.js";
import { compileMatcher, compileSelection, selectionBy, selectorPlan } from "../select.js";
import type { Series } from "../series.js";
import { isFloat, QueryError, requireDistinct, type Sample, type Vector } from "../values.js";
import { LOOKBACK, metadataLabels, maxAgeIn, type Engine } from "../versions.js";

// `info()` adds to each series the labels of the info series with the same `instance` and `job`.

const identityOf = perSeries((labels) => labels.only(["instance", "job"]));

/** Lists the total `offset` and `@` of each selector in a plan, with undefined for `vector(1)`. */
function shiftsIn(plan: Plan, outer: Shift): (Shift | undefined)[] {
  const own =
    plan.kind === "range" ? plan.window.shift : plan.kind === "selector" ? plan.shift : UNSHIFTED;
  const shift = own.pinnedTo ? own : { ...outer, offset: outer.offset + own.offset };
  const inputs =
    plan.kind === "each" ? [plan.subject] : plan.inputs.filter((input) => !isScalar(input));
  if (inputs.length > 0) return inputs.flatMap((input) => shiftsIn(input, shift));
  return [plan.kind === "scalar" ? undefined : shift];
}

/** Returns when to read info series: at the selectors' shifted time if all agree, or at `time`. */
function lookupTime(shifts: readonly (Shift | undefined)[], time: number, run: Run): number {
  const describe = (shift: Shift | undefined): string =>
    shift ? `${shift.pinnedTo ? "at" : "moving"} ${shifted(time, shift, run)}` : "";
  const [first] = shifts;
  return first && shifts.every((shift) => describe(shift) === describe(first))
    ? shifted(time, first, run)
    : time;
}

function nameMatchers(matchers: readonly Matcher[], engine: Engine): readonly Matcher[] {
  const written = matchers.filter(({ label }) => label === METRIC_NAME);
  if (written.some(({ operator }) => operator.startsWith("="))) return written;
  const value = written.length > 0 ? ".+_info" : "target_info";
  return [compileMatcher({ label: METRIC_NAME, operator: "=~", value }, engine), ...written];
}

/** Picks the most recently sampled series of each info metric. Each `value` is a sample's time. */
function newestOfEach(candidates: Vector): Labels[] {
  return groupByLabels(candidates, (labels) => labels.only([METRIC_NAME])).map(({ members }) => {
    if (members.some(({ value }) => Number.isNaN(value)))
      throw new QueryError("this should be an info metric, with float samples");
    const sorted = members.toSorted((a, b) => Number(b.value) - Number(a.value));
    const [newest, next] = sorted as [Sample, Sample?];
    if (newest.value !== next?.value) return newest.labels;
    throw new QueryError(
      `found duplicate series for info metric: ${newest.labels.toString()} and ${next.labels.toString()}`,
    );
  });
}

function enriched(base: Labels, sources: Labels[], isWanted: (name: string) => boolean): Labels {
  const added = new Map<string, string>();
  for (const [name, value] of sources.flatMap(({ pairs }) => pairs)) {
    if (!isWanted(name) || base.get(name)) continue;
    if ((added.get(name) ?? value) !== value) throw new QueryError(`conflicting label: ${name}`);
    added.set(name, value);
  }
  return base.with(added);
}

export function compileInfo(node: Call, compiler: Compiler): Plan {
  const [first, second] = node.args.items as [Expr, Expr?];
  const subject = compiler.compile(first);
  const written = second
    ? compileSelection(withoutModifiers(second) as Selector, compiler).matchers
    : [];
  const data = written.filter(({ label }) => label !== METRIC_NAME);
  const names = nameMatchers(written, compiler);
  const isInfo = selectionBy(node, names).matches;
  const isWanted = (name: string): boolean =>
    !metadataLabels(compiler).includes(name) &&
    (data.length === 0 || data.some(({ label }) => label === name));
  const isOptional = data.every(({ accepts }) => accepts(""));

  const shifts = shiftsIn(subject, UNSHIFTED);
  const maxAge = maxAgeIn(LOOKBACK, compiler);
  const readTime = (series: Series, time: number): number | undefined => {
    const index = series.indexAt(time, time - maxAge);
    return isFloat(series.values[index] ?? NaN) ? series.times[index] : NaN;
  };
  const infos = selectorPlan(node, selectionBy(node, [...names, ...data]), UNSHIFTED, readTime);
  return {
    kind: "each",
    ...{ at: node, name: "info", subject, relabel: unchanged, isUnpredictable: true },
    inputs: [subject, infos],
    compute(time, run) {
      const vector = run.evaluate(subject, time);
      const groups = groupByLabels(run.evaluate(infos, lookupTime(shifts, time, run)), identityOf);
      const candidates = new Map(groups.map(({ labels, members }) => [labels.key, members]));
      const samples = vector.flatMap(({ labels, value }) => {
        if (isInfo(labels)) return { labels, value };
        const identity = identityOf(labels);
        const sources = newestOfEach(
          identity.pairs.length > 0 ? (candidates.get(identity.key) ?? []) : [],
        );
        return sources.length > 0 || isOptional
          ? { labels: enriched(labels, sources, isWanted), value }
          : [];
      });
      return requireDistinct(samples);
    },
  };
}
