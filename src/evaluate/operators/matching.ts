import { signedValue } from "../../languages/promql/literals.js";
import { hasKeyword, labelsOf } from "../../languages/promql/operations.js";
import { keywordOf, type Link } from "../../languages/promql/tree.js";
import { perSeries, type Labels, type Relabel } from "../labels.js";
import type { Pair, PairPlan } from "../plan.js";
import { QueryError, type Sample, type Vector } from "../values.js";

/** Returns the value that `fill`, `fill_left` or `fill_right` gives a missing sample on a side. */
function fillFor(side: string, { fills }: Link): number | undefined {
  const fill = fills.find(({ keyword }) => ["fill", `fill_${side}`].includes(keywordOf(keyword)));
  const value = fill?.value.items[0];
  return value && signedValue(value);
}

/** Returns a function that gives a match the "many" side's labels and those in `group_left(…)`. */
function resultLabels(link: Link, rename: Relabel): (many: Labels, one: Labels) => Labels {
  const { matching, group } = link;
  const [matched, included] = [labelsOf(matching), labelsOf(group)];
  const ownPart = perSeries((labels) => {
    const renamed = rename(labels.droppingName(false));
    if (group) return renamed;
    return hasKeyword(matching, "on") ? renamed.only(matched) : renamed.without(matched);
  });
  if (included.length === 0) return ownPart;
  const joined = perSeries((many) =>
    perSeries((one) => ownPart(many).with(included.map((name) => [name, one.get(name)]))),
  );
  return (many, one) => joined(many)(one);
}

function bySignature(vector: Vector, signatureOf: Relabel, side: string): Map<string, Sample> {
  const samples = new Map<string, Sample>();
  for (const sample of vector) {
    const signature = signatureOf(sample.labels);
    const duplicate = samples.get(signature.key);
    if (duplicate) {
      const both = [duplicate, sample].map(({ labels }) => labels.toString()).sort();
      throw new QueryError(
        `found duplicate series for the match group ${signature.toString()} on the ${side} hand-side of the operation: [${both.join(", ")}];` +
          "many-to-many matching not allowed: matching labels must be unique on one side",
      );
    }
    samples.set(signature.key, sample);
  }
  return samples;
}

export function matcherFor(link: Link, signatureOf: Relabel, rename: Relabel): PairPlan["match"] {
  const isManyOnRight = hasKeyword(link.group, "group_right");
  const [manySide, oneSide] = isManyOnRight ? ["right", "left"] : ["left", "right"];
  const [manyFill, oneFill] = [fillFor(manySide, link), fillFor(oneSide, link)];
  const labelsFor = resultLabels(link, rename);
  const ambiguity = link.group
    ? "grouping labels must ensure unique matches"
    : "many-to-one matching must be explicit (group_left/group_right)";

  return (left, right, takesPart) => {
    if (link.fills.length === 0 && (left.length === 0 || right.length === 0)) return [];
    const [manyVector, oneVector] = isManyOnRight ? [right, left] : [left, right];
    const partners = bySignature(oneVector, signatureOf, oneSide);
    const pairs: Pair[] = [];
    const taken = new Set<string>();
    const matched = new Set<string>();
    const join = (many: Sample, one: Sample, signature: Labels): void => {
      const labels = labelsFor(many.labels, one.labels);
      const pair = isManyOnRight
        ? { labels, left: one, right: many }
        : { labels, left: many, right: one };
      if (takesPart && !takesPart(pair)) return;
      const identity = link.group ? signature.key + labels.key : signature.key;
      if (taken.has(identity)) throw new QueryError(`multiple matches for labels: ${ambiguity}`);
      taken.add(identity);
      if (manyFill !== undefined) matched.add(signature.key);
      pairs.push(pair);
    };

    for (const sample of manyVector) {
      const signature = signatureOf(sample.labels);
      const partner = partners.get(signature.key);
      if (partner) join(sample, partner, signature);
      else if (oneFill !== undefined)
        join(sample, { labels: signature, value: oneFill }, signature);
    }
    if (manyFill === undefined) return pairs;
    for (const sample of oneVector) {
      const signature = signatureOf(sample.labels);
      if (!matched.has(signature.key))
        join({ labels: signature, value: manyFill }, sample, signature);
    }
    return pairs;
  };
}
