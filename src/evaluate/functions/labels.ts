import {
  isClassicLabelName,
  isValidUtf8,
  METRIC_NAME,
  quoteString,
  stringValue,
} from "../../languages/promql/literals.js";
import { compileRegexp } from "../../languages/promql/regexp.js";
import { withoutParens, type Call, type Expr, type Literal } from "../../languages/promql/tree.js";
import { perSeries, type Labels } from "../labels.js";
import type { Compiler, EachPlan } from "../plan.js";
import { expandReplacement } from "../replacement.js";
import { checkLabelLength } from "../text-limits.js";
import { QueryError, relabelled, requireDistinct } from "../values.js";
import type { Engine } from "../versions.js";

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
    return match.find() ? expandReplacement(template, regexp, match, checkLabelLength) : undefined;
  };
}

function joiner([separator, ...sources]: readonly Expr[], engine: Engine): ValueMaker {
  const names = sources.map((source) => labelNameIn(source, engine));
  const glue = stringIn(separator as Expr);
  return (labels) => {
    const values = names.map((name) => labels.get(name));
    checkLabelLength(values.reduce((sum, { length }) => sum + glue.length + length, -glue.length));
    return values.join(glue);
  };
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
    compute: (time, run) => requireDistinct(relabelled(run.evaluate(subject, time), relabel)),
  };
}
