import { leftAlone, type Obstacle, type Site, type Splice } from "../containers/container.js";
import { EDITIONS } from "../editions.js";
import { countRules } from "../rules/count.js";
import type { EmbeddedFile, ReadableFile, RuleFile } from "../rules/model.js";
import { attempt, type Finding } from "../text/diagnostic.js";
import type { Edit } from "../text/edits.js";
import { addTo } from "../text/lists.js";
import { inSource, valueOffset } from "../text/located-text.js";
import { IGNORED, ignoreTest, isFileIgnored } from "./ignore.js";
import type { Changes, Plan, RuleResult } from "./plan.js";
import { rewriteExpression, skipped, skippedQuietly, type Outcome } from "./rewrite-expression.js";

const REFUSED_EDIT: Obstacle = { code: "refused-edit", why: "this place cannot be edited safely" };

/** Returns the edits that carry out a plan. If the safety check fails, it returns an error and no edits. */
export function planChanges(file: RuleFile, plan: Plan): Changes {
  const obstacle = isFileIgnored(file) ? IGNORED : plan.obstacle;
  if (obstacle) return { edits: [], ...skippedQuietly(obstacle, countRules(file)) };
  if ("finding" in file) return { edits: [], ...skipped(file.finding, countRules(file)) };
  const { strayTemplate } = file.container;
  if (strayTemplate && !EDITIONS[plan.options.edition].readsTemplates)
    return { edits: [], ...skipped(strayTemplate, countRules(file)) };
  return planReadableFile(file, plan);
}

function planReadableFile(file: ReadableFile, plan: Plan): Changes {
  const isIgnored = ignoreTest(file);
  const splices = new Map<Site, Splice>();
  const findings: Finding[] = [];
  const results: RuleResult[] = [];

  /** The plan's edits by the site that they change, with offsets in the site's value. */
  const pending = new Map<Site, Edit[]>();
  for (const edit of plan.edits ?? []) {
    const site = file.container.siteAt(edit);
    if (site) addTo(pending, site, inValue(site, edit));
    else findings.push(leftAlone(REFUSED_EDIT, edit));
  }

  const planFor = (site: Site): Plan => (plan.edits ? { ...plan, edits: pending.get(site) } : plan);
  const record = (site: Site, outcome: Outcome): void => {
    if (outcome.splice) splices.set(site, outcome.splice);
    if (pending.delete(site) && !outcome.splice) findings.push(leftAlone(REFUSED_EDIT, site.text));
    for (const found of outcome.findings) findings.push(inSource(site.text, found));
    for (const result of outcome.results)
      results.push(
        typeof result === "string" ? result : { ...result, why: inSource(site.text, result.why) },
      );
  };

  for (const expression of file.expressions) {
    const { site } = expression;
    if (isIgnored(site)) record(site, skippedQuietly(IGNORED));
    else record(site, rewriteExpression(expression, planFor(site)));
    expression.releaseTree();
  }
  for (const embedded of file.embedded) {
    const { site } = embedded;
    if (isIgnored(site)) record(site, skippedQuietly(IGNORED, countRules(embedded.file)));
    else record(site, rewriteEmbedded(embedded, planFor(site)));
  }
  for (const [site, edits] of pending) {
    const written = "edit" in site && !isIgnored(site) ? site.edit(edits) : IGNORED;
    if ("why" in written) record(site, skippedQuietly(written, 0));
    else record(site, { splice: written, findings: [], results: [] });
  }

  let failure = findings.find(stopsFile);
  if (splices.size > 0 && !failure) {
    // Whatever the safety check stumbles on, the changes are not proven safe.
    failure = attempt(() => {
      file.container.verify(splices, plan.verification ?? "full");
    })?.toFinding();
    if (failure) findings.push(failure);
  }
  if (failure) return { ...skipped(failure, countRules(file)), edits: [], findings };
  return { edits: [...splices.values()].flatMap(({ edits }) => edits), findings, results };
}

const stopsFile = ({ code }: Finding): boolean => code === "internal" || code === REFUSED_EDIT.code;

const inValue = ({ text }: Site, edit: Edit): Edit =>
  text ? { ...edit, start: valueOffset(text, edit.start), end: valueOffset(text, edit.end) } : edit;

function rewriteEmbedded(embedded: EmbeddedFile, plan: Plan): Outcome {
  const { site, file } = embedded;
  const converted = file.kind === "legacy" ? plan.convertLegacy?.(embedded) : undefined;
  const { edits, findings, results = [] } = converted ?? planChanges(file, plan);
  if (edits.length === 0) return { findings, results };
  const splice = site.edit(edits);
  if ("why" in splice) return skipped(leftAlone(splice), countRules(file));
  return { splice, findings, results };
}
