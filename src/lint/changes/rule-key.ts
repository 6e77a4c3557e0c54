import { meaningOf } from "../../languages/promql/compare.js";
import type { Rule } from "../../rules/model.js";
import { FILLER } from "../../containers/placeholders.js";

const HOLE = new RegExp(`${FILLER}+`, "g");

/** A JSON replacer that shortens each hole in a value to one character, so its length is ignored. */
const shortenHoles = (property: string, value: unknown): unknown =>
  property !== "name" && typeof value === "string" ? value.replace(HOLE, FILLER) : value;

const keys = new WeakMap<Rule, string>();

/**
 * Returns a key that two rules share if they differ only in layout, comments, quotes, aliases and
 * the order of keys. The labels of a rule's group count as its own.
 */
export function ruleKey(rule: Rule): string {
  let key = keys.get(rule);
  if (key === undefined) {
    const others = rule.fields?.toData().filter(({ name }) => name !== "expr" && name !== "labels");
    const labels = rule.labels
      .map(({ key, value }) => ({ name: key.value, value: value.value }))
      .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
    key = JSON.stringify([rule.kind, queryKey(rule), others ?? [], labels], shortenHoles);
    keys.set(rule, key);
  }
  return key;
}

function queryKey({ reading, expression }: Rule): unknown {
  if (reading?.query) return meaningOf(reading.query);
  const { withHoles, source = "" } = expression ?? {};
  if (withHoles) return [meaningOf(withHoles.query), withHoles.holes.map(({ text }) => text)];
  return source.replace(/\s/g, "");
}
