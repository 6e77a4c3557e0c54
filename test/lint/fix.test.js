import test from "ava";
import { applyFix, fixText } from "../../dist/src/lint/fix.js";
import { review } from "../../dist/src/lint/linter.js";
import { setUp } from "../../dist/src/lint/setup.js";
import { resolveOptions } from "../../dist/src/options.js";
import { lines } from "../support/rules.js";

const options = resolveOptions({ edition: 2 });
const clock = { now: () => 0, hasPassed: () => false };
const choices = { edition: 2, dialect: "auto", levels: [], enabled: [], disabled: [] };

/** A check that reports each label whose key or value is `old`, with the edits from `editsFor`. */
function setupWith(editsFor) {
  const check = {
    name: "test/rename",
    rule: (rule) =>
      rule.labels
        .flatMap(({ key, value }) => [key, value])
        .filter(({ value }) => value === "old")
        .map((at) => ({ at, severity: "bug", message: "old", fix: { edits: editsFor(at, rule) } })),
  };
  return setUp([{ checks: [check], notRun: [] }], choices, clock);
}

const replace = ({ start, end }, text, path = "a.yml") => ({ start, end, text, path });
const renameTo = (text) => setupWith((at) => [replace(at, text)]);
const fixed = (source, setup, open) => fixText(source, "a.yml", setup, options, open);
const rule = (...rest) => lines("rules:", "- alert: A # why", "  expr: up==0", ...rest);

for (const [before, text, after] of [
  ["{ team: old }", "new", "{ team: new }"],
  ["{ team: old }", "a, b", "{ team: 'a, b' }"],
  ["{ old: db }", "new", "{ new: db }"],
  ["\n    team: old # kept", "a: b", "\n    team: 'a: b' # kept"],
  ["\n    team: old", "true", "\n    team: 'true'"],
  ["\n    team: 'old'", "it's", "\n    team: 'it''s'"],
  ['\n    team: "old"', 'a"\n', '\n    team: "a\\"\\n"'],
  ["\n    team: |-\n      old", "a\nb", "\n    team: |-\n      a\n      b"],
]) {
  test(`a fix outside the query makes ${JSON.stringify([before, after])}`, (t) => {
    const { texts, errors } = fixed(rule(`  labels: ${before}`), renameTo(text));
    t.deepEqual([[...texts], errors], [[["a.yml", rule(`  labels: ${after}`)]], []]);
  });
}

test("a fix edits a label and the query of a rule in a ConfigMap", (t) => {
  const configMap = (text) => `data:\n  rules.yml: |\n${text.replace(/^(?=.)/gm, "    ")}`;
  const setup = setupWith((at) => [replace(at, "new"), { start: 0, end: 2, text: "down" }]);
  const { texts } = fixed(configMap(rule("  labels: { team: old }")), setup);
  const expected = rule("  labels: { team: new }").replace("up==0", "|\n    down == 0");
  t.is(texts.get("a.yml"), configMap(expected));
});

const OTHER = lines("route:", "  match: { team: old } # pages");
const source = rule("  labels: { team: old }");
const inOther = (start) => replace({ start, end: start + 3 }, "new", "b.yml");
const renameBoth = (start) => setupWith((at) => [replace(at, "new"), inOther(start)]);
const open = (path) => (path === "b.yml" ? { text: OTHER, options } : undefined);

test("a fix edits another file too", (t) => {
  const setup = renameBoth(OTHER.indexOf("old"));
  const expected = new Map([
    ["b.yml", OTHER.replace("old", "new")],
    ["a.yml", source.replace("old", "new")],
  ]);
  t.deepEqual(fixed(source, setup, open).texts, expected);
  const reviewed = review(source, "a.yml", setup);
  const { fix } = reviewed.findings.find(({ code }) => code === "test/rename");
  t.deepEqual(applyFix(reviewed, fix, options, open), expected);
});

test("a fix changes no file when its other file cannot be opened or edited", (t) => {
  t.is(fixed(source, renameBoth(OTHER.indexOf("old"))).texts.size, 0);
  t.is(fixed(source, renameBoth(OTHER.indexOf("pages")), open).texts.size, 0);
  t.is(fixed(source, renameBoth(OTHER.indexOf("m: ")), open).texts.size, 0);
});

for (const [why, text] of [
  ["an alias repeats", rule("  labels: &l { team: old }", "other: *l")],
  ["a comment protects", rule("  # rulefmt-ignore", "  labels: { team: old }")],
  ["a tag computes", rule("  labels: { team: !env old }")],
]) {
  test(`a fix leaves a value that ${why}`, (t) => {
    t.deepEqual(fixed(text, renameTo("new")), { texts: new Map(), errors: [] });
  });
}

test("the safety check stops a fix that repeats a key, and the other fixes are made", (t) => {
  const text = rule("  labels: { old: a, new: b, team: old }");
  const { texts, errors } = fixed(text, renameTo("new"));
  t.is(texts.get("a.yml"), text.replace("team: old", "team: new"));
  t.like(errors, [{ code: "internal", at: { start: text.indexOf("old") } }]);
});

test("the safety check stops a fix that YAML would read as another value", (t) => {
  const { texts, errors } = fixed(rule("  labels:", "    a: >-", "      old"), renameTo("x\ny"));
  t.is(texts.size, 0);
  t.regex(errors[0].message, /change other YAML data/);
});

test("the safety check stops a fix that breaks the query", (t) => {
  const setup = setupWith((at) => [replace(at, "new"), { start: 0, end: 2, text: "(" }]);
  const { texts, errors } = fixed(source, setup);
  t.is(texts.size, 0);
  t.regex(errors[0].message, /break the syntax/);
});
