import { hasKeyword, labelsOf } from "../../languages/promql/operations.js";
import { isSetOperator } from "../../languages/promql/precedence.js";
import { keywordOf, type Link, type Unary } from "../../languages/promql/tree.js";
import { duplicateCheck, mappingPlan, scalarPlan } from "../basic-plans.js";
import { multiply } from "../histogram/arithmetic.js";
import { unchanged, type Relabel } from "../labels.js";
import { isScalar, type Compiler, type Operation, type Pair, type Plan } from "../plan.js";
import { isFloat, type Sample, type Value, type Vector } from "../values.js";
import { groupingBy, metadataLabels, nameRemover, type Engine } from "../versions.js";
import { matcherFor } from "./matching.js";
import { ARITHMETIC, operationOf } from "./values.js";

export function compileSign(node: Unary, compiler: Compiler): Plan {
  const subject = compiler.compile(node.expr);
  if (node.sign.text === "+") return subject;
  const inputs = [subject];
  const change = (value: Value): Value => (isFloat(value) ? -value : multiply(value, -1));
  const relabel = nameRemover(compiler);
  const plan = isScalar(subject)
    ? scalarPlan(node, inputs, (time, run) => -run.scalar(subject, time))
    : mappingPlan({ at: node, name: "-", inputs, subject, relabel, change }, compiler);
  return { ...plan, isInPlace: true };
}

type Operands = Pick<Operation, "at" | "left" | "right">;

export function compileOperation(link: Link, { at, left, right }: Operands, engine: Engine): Plan {
  const name = keywordOf(link.operator);
  const inputs = [left, right];
  if (isSetOperator(link.operator) || !inputs.some(isScalar)) {
    const isOn = hasKeyword(link.matching, "on");
    const signatureOf = groupingBy(labelsOf(link.matching), isOn, engine);
    const operation = { at, operator: name, inputs, left, right, signatureOf };
    return isSetOperator(link.operator) ? setPlan(operation) : pairPlan(operation, link, engine);
  }

  const resultOf = resultFor(link);
  if (isScalar(left) && isScalar(right)) {
    return scalarPlan(at, inputs, (time, run) => {
      return resultOf(run.scalar(left, time), run.scalar(right, time), NaN) as number;
    });
  }
  const isSwapped = isScalar(left);
  const change = (value: Value, scalars: readonly number[]): Value | undefined => {
    const scalar = scalars[0] ?? NaN;
    return isSwapped ? resultOf(scalar, value, value) : resultOf(value, scalar, value);
  };
  const relabel = link.bool || isCalculation(link, engine) ? nameRemover(engine) : unchanged;
  const subject = isSwapped ? right : left;
  return mappingPlan({ at, name, inputs, subject, relabel, change }, engine);
}

function isCalculation({ operator }: Link, { prometheus2Behaviour }: Engine): boolean {
  const name = keywordOf(operator);
  return name === "atan2" ? !prometheus2Behaviour.has("olderLabels") : name in ARITHMETIC;
}

/** Returns the operator's function. A comparison without `bool` gives `kept` or undefined. */
function resultFor(link: Link): (a: Value, b: Value, kept: Value) => Value | undefined {
  const operate = operationOf(keywordOf(link.operator));
  return (a, b, kept) => {
    const result = operate(a, b);
    if (typeof result !== "boolean") return result;
    if (link.bool) return Number(result);
    return result ? kept : undefined;
  };
}

function pairPlan(operation: Operation, link: Link, engine: Engine): Plan {
  const { operator, left, right, signatureOf } = operation;
  // Arithmetic between two vectors drops the metric name at once, even with delayed name removal.
  const withoutName: Relabel = (labels) => labels.without(metadataLabels(engine));
  const ofComparison = link.bool ? nameRemover(engine) : unchanged;
  const rename = isCalculation(link, engine) ? withoutName : ofComparison;
  const match = matcherFor(link, signatureOf, rename);
  const resultOf = resultFor(link);
  const check = duplicateCheck(withoutName, engine);
  // A pair that this function rejects is ignored, so it cannot cause a "multiple matches" error.
  const operate = operationOf(operator);
  const filtersFirst = engine.prometheus2Behaviour.has("filtersBeforeMatching") && !link.bool;
  const takesPart = ({ left: { value: a }, right: { value: b } }: Pair): boolean => {
    if (isFloat(a) && isFloat(b)) return !filtersFirst || operate(a, b) !== false;
    return operate(a, b) !== undefined;
  };
  return {
    ...operation,
    kind: "pair",
    isUnpredictable: link.fills.length > 0,
    match,
    compute(time, run) {
      const samples: Sample[] = [];
      for (const pair of match(run.evaluate(left, time), run.evaluate(right, time), takesPart)) {
        const value = resultOf(pair.left.value, pair.right.value, pair.left.value);
        if (value !== undefined) samples.push({ labels: pair.labels, value });
      }
      return check(samples);
    },
  };
}

function setPlan(operation: Operation): Plan {
  const { operator, left, right, signatureOf } = operation;
  const filter = (vector: Vector, others: Vector, wantsPartner: boolean): Vector => {
    if (vector.length === 0) return vector;
    const signatures = new Set(others.map(({ labels }) => signatureOf(labels).key));
    return vector.filter(({ labels }) => signatures.has(signatureOf(labels).key) === wantsPartner);
  };
  return {
    ...operation,
    kind: "set",
    compute(time, run) {
      const [first, second] = [run.evaluate(left, time), run.evaluate(right, time)];
      if (operator === "or") return first.concat(filter(second, first, false));
      return filter(first, second, operator === "and");
    },
  };
}
