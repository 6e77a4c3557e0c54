import {
  isClassicLabelName,
  isValidUtf8,
  matcherValues,
  METRIC_NAME,
  quoteString,
  stringValue,
} from "../../languages/promql/literals.js";
import { compileRegexp } from "../../languages/promql/regexp.js";
import { withoutParens, type Call, type Expr, type Literal } from "../../languages/promql/tree.js";
import { Labels, perSeries } from "../labels.js";
import { readModifiers } from "../modifiers.js";
import { requireDistinct, type Compiler, type EachPlan } from "../plan.js";
import { expandReplacement } from "../replacement.js";
import { QueryError } from "../values.js";
import { metadataLabels, type Engine } from "../versions.js";

export const stringIn = (node: Expr): string =>
  stringValue((withoutParens(node) as Literal).token.text);

export function labelNameIn(node: Expr, { prometheus2Behaviour }: Engine): string {
  const name = stringIn(node);
  const isValid = prometheus2Behaviour.has("olderLanguage")
    ? isClassicLabelName(name)
    : name && isValidUtf8(name);
  if (!isValid) throw new QueryError(`invalid label name ${quoteString(name)}`, node);
  return name;
}

type ValueMaker = (labels: Labels) => string | undefined;

function replacer(args: readonly Expr[], { prometheus2Behaviour }: Engine): ValueMaker {
  const [template = "", source = "", pattern = ""] = args.map(stringIn);
  const regexp = compileRegexp(
    `^(?${prometheus2Behaviour.has("dotSkipsNewline") ? "" : "s"}:${pattern})$`,
  );
  if (typeof regexp === "string")
    throw new QueryError(`invalid regular expression in label_replace(): ${regexp}`, args[2]);
  return (labels) => {
    const match = regexp.matcher(labels.get(source));
    return match.find() ? expandReplacement(template, regexp, match) : undefined;
  };
}

function joiner([separator, ...sources]: readonly Expr[], engine: Engine): ValueMaker {
  const names = sources.map((source) => labelNameIn(source, engine));
  return (labels) => names.map((name) => labels.get(name)).join(stringIn(separator as Expr));
}

export function compileLabelCall(node: Call, compiler: Compiler): EachPlan {
  const name = node.name.text;
  const [first, second, ...rest] = node.args.items as [Expr, Expr, ...Expr[]];
  const subject = compiler.compile(first);
  const target = labelNameIn(second, compiler);
  const valueFor = (name === "label_join" ? joiner : replacer)(rest, compiler);
  const relabel = perSeries((labels) => {
    const value = valueFor(labels);
    if (value === undefined) return labels;
    return labels.with([[target, value]]).droppingName(labels.dropsName && target !== METRIC_NAME);
  });
  return {
    kind: "each",
    ...{ at: node, name, subject, relabel, inputs: [subject] },
    isInPlace: !compiler.prometheus2Behaviour.has("olderSampleCount"),
    compute(time, run) {
      const vector = run.evaluate(subject, time);
      return requireDistinct(
        vector.map(({ labels, value }) => ({ labels: relabel(labels), value })),
      );
    },
  };
}

/** Returns the labels of the result of `absent`: `absent(x{a="1", b=~"2"})` has `{a="1"}`. */
export function labelsOfAbsent(argument: Expr, compiler: Compiler): Labels {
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
