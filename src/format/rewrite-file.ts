import { EDITIONS } from "../editions.js";
import type { YamlScalar } from "../languages/yaml/tree.js";
import { countRules } from "../rules/count.js";
import type { EmbeddedFile, Obstacle, RuleFile, YamlRules } from "../rules/model.js";
import { attempt, type Finding } from "../text/diagnostic.js";
import { applyEdits } from "../text/edits.js";
import { inSource } from "../text/located-text.js";
import { spliceEmbedded } from "../containers/yaml/value-site.js";
import { ignoreTests, isFileIgnored } from "./ignore.js";
import { NO_CHANGES, type Changes, type Plan, type RuleResult } from "./plan.js";
import {
  left,
  leftQuietly,
  noteOn,
  rewriteExpression,
  type Outcome,
} from "./rewrite-expression.js";
import { siteSplicer, spliceWholeFile } from "../containers/yaml/query-site.js";
import type { Splice } from "../containers/yaml/splice.js";
import { verifyRewrite } from "../containers/yaml/verify.js";

const QUOTED_FILE: Obstacle = {
  code: "quoted-file",
  why: "a scalar in single quotes cannot hold blocks; write it as a | block",
};

export const IGNORED: Obstacle = { code: "ignored", why: "a comment says so" };

/** The edits have passed the safety check. If one fails it, there are none. */
export function planChanges(file: RuleFile, plan: Plan): Changes {
  if (isFileIgnored(file)) return { edits: [], ...leftQuietly(noteOn(IGNORED), countRules(file)) };
  if (plan.obstacle) return { edits: [], ...leftQuietly(noteOn(plan.obstacle), countRules(file)) };
  if (file.kind === "yaml") return planYamlFile(file, plan);
  if (file.kind !== "query") return { edits: [], ...left(file.finding, countRules(file)) };
  const [expression] = file.expressions;
  if (!expression) return NO_CHANGES;
  const { splice, ...outcome } = rewriteExpression(expression, plan, (formatted) =>
    spliceWholeFile(file.text, formatted),
  );
  return { edits: splice?.edits ?? [], ...outcome };
}

function planYamlFile(file: YamlRules, plan: Plan): Changes {
  if (file.strayTemplate && !EDITIONS[plan.options.edition].readsTemplates)
    return { edits: [], ...left(file.strayTemplate, countRules(file)) };
  const isIgnored = ignoreTests(file);
  const splices = new Map<YamlScalar, Splice>();
  const findings: Finding[] = [];
  const results: RuleResult[] = [];
  const record = (scalar: YamlScalar, outcome: Outcome): void => {
    if (outcome.splice) splices.set(scalar, outcome.splice);
    for (const found of outcome.findings) findings.push(inSource(scalar, found));
    for (const result of outcome.results)
      results.push(
        typeof result === "string" ? result : { ...result, why: inSource(scalar, result.why) },
      );
  };

  const spliceAt = siteSplicer(file, plan.options);
  for (const expression of file.expressions) {
    const { site } = expression;
    if (!site) continue;
    const outcome = isIgnored.expression(site)
      ? leftQuietly(noteOn(IGNORED))
      : rewriteExpression(expression, plan, (formatted) => spliceAt(expression, site, formatted));
    record(site.scalar, outcome);
    expression.releaseTree();
  }
  for (const embedded of file.embedded) {
    const outcome = isIgnored.embeddedFile(embedded)
      ? leftQuietly(noteOn(IGNORED), countRules(embedded.file))
      : rewriteEmbedded(embedded, plan);
    record(embedded.host, outcome);
  }

  const edits = [...splices.values()].flatMap((splice) => splice.edits);
  const expected = new Map([...splices].map(([scalar, { value }]) => [scalar, value]));
  if (edits.length > 0 && !findings.some(isInternal)) {
    const failure = attempt(() => {
      verifyRewrite(file, applyEdits(file.text, edits), expected);
    });
    if (failure) findings.push(failure.toFinding());
  }
  const failure = findings.find(isInternal);
  if (!failure) return { edits, findings, results };
  return { ...left(failure, countRules(file)), edits: [], findings };
}

const isInternal = ({ code }: Finding): boolean => code === "internal";

function rewriteEmbedded(embedded: EmbeddedFile, plan: Plan): Outcome {
  const convert = embedded.file.kind === "legacy" ? plan.convertLegacy : undefined;
  const {
    edits,
    findings,
    results = [],
  } = convert ? convert(embedded) : planChanges(embedded.file, plan);
  if (edits.length === 0) return { findings, results };
  const splice = spliceEmbedded(embedded, edits);
  return splice
    ? { splice, findings, results }
    : left(noteOn(QUOTED_FILE), countRules(embedded.file));
}
