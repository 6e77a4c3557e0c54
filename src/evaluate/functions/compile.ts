import { matcherValues } from "../../languages/promql/literals.js";
import { withoutParens, type Call, type Expr } from "../../languages/promql/tree.js";
import { quote } from "../../text/words.js";
import { mappingPlan, scalarPlan, type Mapping } from "../basic-plans.js";
import { Labels, unchanged } from "../labels.js";
import { larger, smaller } from "../math/floats.js";
import { queryBound, readModifiers } from "../modifiers.js";
import type { Compiler, Plan } from "../plan.js";
import { compileSelection, selectorPlan, timeReader } from "../select.js";
import { LimitError } from "../limit-error.js";
import { isFloat } from "../values.js";
import { metadataLabels, nameRemover } from "../versions.js";
import { compileInfo } from "./info.js";
import { floatFunction, HISTOGRAM_FUNCTIONS } from "./instant-functions.js";
import { compileLabelCall, stringIn } from "./labels.js";
import { compileQuantileCall } from "./quantiles.js";
import { compileRangeCall } from "./range-call.js";
import { RANGE_FUNCTIONS } from "./range-functions.js";
import { sortedByLabels, sortedByValue } from "./sort-and-limit.js";

type CallCompiler = (node: Call, compiler: Compiler) => Plan;

const firstArgument = (node: Call): Expr => node.args.items[0] as Expr;

function mapping(node: Call, inputs: Plan[], change: Mapping["change"], compiler: Compiler): Plan {
  const [name, subject, relabel] = [node.name.text, inputs[0] as Plan, nameRemover(compiler)];
  return mappingPlan({ at: node, name, inputs, subject, relabel, change }, compiler);
}

const ofScalars =
  (valueOf: (...scalars: number[]) => number, isVector = false): CallCompiler =>
  (node, compiler) => {
    const inputs = node.args.items.map(compiler.compile);
    const plan = scalarPlan(node, inputs, (time, run) =>
      valueOf(...inputs.map((input) => run.scalar(input, time))),
    );
    return { ...plan, isVector };
  };

const compileScalar: CallCompiler = (node, compiler) => {
  const subject = compiler.compile(firstArgument(node));
  return scalarPlan(node, [subject], (time, run) => {
    const floats = run.evaluate(subject, time).filter(({ value }) => isFloat(value));
    return floats.length === 1 ? (floats[0]?.value as number) : NaN;
  });
};

const compileBound: CallCompiler = (node, compiler) =>
  scalarPlan(node, [], (_time, run) => queryBound(node.name.text, compiler, run.time) / 1000);

const compileTimestamp: CallCompiler = (node, compiler) => {
  const argument = withoutParens(firstArgument(node));
  const { subject, shift } = readModifiers(argument, compiler);
  if (subject.kind !== "selector")
    return mapping(node, [compiler.compile(argument)], (_, __, time) => time / 1000, compiler);
  const selection = compileSelection(subject, compiler);
  const times = selectorPlan(argument, selection, shift, timeReader(shift, compiler));
  return mapping(node, [times], (value) => value, compiler);
};

/** Returns the labels of the result of `absent`: `absent(x{a="1", b=~"2"})` has `{a="1"}`. */
function labelsOfAbsent(argument: Expr, compiler: Compiler): Labels {
  const { subject, range } = readModifiers(withoutParens(argument), compiler);
  if (subject.kind !== "selector" || range?.colon) return Labels.NONE;
  const matchers = matcherValues(subject);
  const pairs = matchers.map((matcher) => {
    const { label } = matcher;
    const firstEquality = matchers.find((each) => each.label === label && each.operator === "=");
    return [label, matcher === firstEquality ? matcher.value : ""] as const;
  });
  return Labels.of(pairs).without(metadataLabels(compiler));
}

const compileAbsent: CallCompiler = (node, compiler) => {
  const subject =
    node.name.text === "absent"
      ? compiler.compile(firstArgument(node))
      : compileRangeCall(node, "present_over_time", compiler);
  const labels = labelsOfAbsent(firstArgument(node), compiler);
  return {
    kind: "absent",
    ...{ at: node, subject, labels, inputs: [subject] },
    isInPlace: node.name.text !== "absent",
    compute: (time, run) => (run.evaluate(subject, time).length > 0 ? [] : [{ labels, value: 1 }]),
  };
};

const compileSort: CallCompiler = (node, compiler) => {
  const name = node.name.text;
  const subject = compiler.compile(firstArgument(node));
  const names = node.args.items.slice(1).map(stringIn);
  const direction = name.endsWith("_desc") ? -1 : 1;
  return {
    kind: "each",
    ...{ at: node, name, subject, relabel: unchanged, inputs: [subject] },
    compute: name.includes("label")
      ? (time, run) => sortedByLabels(run.evaluate(subject, time), names, direction)
      : (time, run) => sortedByValue(run.evaluate(subject, time), direction),
  };
};

const SPECIAL_FUNCTIONS: Readonly<Record<string, CallCompiler>> = {
  time: (node) => scalarPlan(node, [], (time) => time / 1000),
  pi: ofScalars(() => Math.PI),
  vector: ofScalars((value) => value, true),
  min_of: ofScalars(smaller),
  max_of: ofScalars(larger),
  scalar: compileScalar,
  ...{ start: compileBound, end: compileBound, step: compileBound, range: compileBound },
  timestamp: compileTimestamp,
  // promtool stores no start timestamps, so this function always returns an empty vector.
  start_timestamp: (node, compiler) =>
    mapping(node, node.args.items.map(compiler.compile), () => undefined, compiler),
  ...{ absent: compileAbsent, absent_over_time: compileAbsent },
  ...{ sort: compileSort, sort_desc: compileSort },
  ...{ sort_by_label: compileSort, sort_by_label_desc: compileSort },
  ...{ label_replace: compileLabelCall, label_join: compileLabelCall },
  histogram_quantile: compileQuantileCall,
  histogram_quantiles: compileQuantileCall,
  histogram_fraction: compileQuantileCall,
  info: compileInfo,
};

export function compileCall(node: Call, compiler: Compiler): Plan {
  const name = node.name.text;
  const special = SPECIAL_FUNCTIONS[name];
  if (special) return special(node, compiler);
  if (name in RANGE_FUNCTIONS) return compileRangeCall(node, name, compiler);

  const [ofFloat, ofHistogram] = [floatFunction(name, compiler), HISTOGRAM_FUNCTIONS[name]];
  if (!ofFloat && !ofHistogram) throw new LimitError(`rulefmt cannot evaluate ${quote(name)}`);
  const inputs = node.args.items.map(compiler.compile);
  // Without an argument, a date function such as `hour()` uses the evaluation time.
  if (inputs.length === 0)
    return { ...scalarPlan(node, [], (time) => ofFloat?.(time / 1000) ?? NaN), isVector: true };
  const change: Mapping["change"] = (value, scalars) =>
    isFloat(value) ? ofFloat?.(value, ...scalars) : ofHistogram?.(value);
  return mapping(node, inputs, change, compiler);
}
