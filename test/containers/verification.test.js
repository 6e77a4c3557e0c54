import test from "ava";
import { containerOf } from "../../dist/src/containers/yaml/read.js";
import { planFormatting } from "../../dist/src/format/format-file.js";
import { confirmReading } from "../../dist/src/languages/yaml/confirm.js";
import { parseYaml } from "../../dist/src/languages/yaml/parse.js";
import { resolveOptions } from "../../dist/src/options.js";
import { readQueries, readRuleFile } from "../../dist/src/rules/read-file.js";
import { lines } from "../support/rules.js";

const options = resolveOptions({ edition: 2 });

/** The tree of a scanner that is given `text`, and reads `seen`. */
const misread = (text, seen) => ({ ...parseYaml(seen), text });

const FILE = lines("a: &x 1 # why", "b: &y [1]", "c: *x", "d: '2'", "e:", "- f: |", "    g", "- h");

for (const [right, wrong] of [
  ["1 #", "2 #"],
  [" # why", ""],
  ["- h", "- h # new"],
  ["[1]", "[1, 2]"],
  ["[1]", "\n- 1"],
  ["*x", "*y"],
  ["'2'", "2"],
  ["c:", "k:"],
  ["- h\n", ""],
  ["- h", "- h\n---\ni: j"],
]) {
  test(`a scanner that reads ${JSON.stringify(right)} as ${JSON.stringify(wrong)} is caught`, (t) => {
    const other = FILE.replace(right, wrong);
    t.falsy(parseYaml(other).goRefusal);
    t.is(confirmReading(parseYaml(other)), undefined);
    t.truthy(confirmReading(misread(FILE, other)));
    t.truthy(confirmReading(misread(other, FILE)));
  });
}

test("a scanner that accepts invalid YAML is caught", (t) => {
  t.truthy(confirmReading(misread("a: b: c\n", "a: b\n")));
});

// The edit replaces the misread query, so the new text alone cannot show the fault.
for (const [kind, above] of [
  ["a rule file", []],
  ["a template", ["{{- if .Values.on }}", "{{- end }}"]],
]) {
  test(`in ${kind}, a query that the scanner misread in the old text is not written`, (t) => {
    const text = lines(...above, "rules:", "- alert: A", "  expr: up==0 or down");
    const right = readRuleFile(text, "rules.yml", options);
    t.is(planFormatting(right, options).edits.length, 1);

    const wrong = readRuleFile(text, "rules.yml", options);
    const [{ site }] = wrong.expressions;
    site.source = site.text.value = "up==0";
    const file = readQueries(wrong.container);
    const { edits, findings } = planFormatting(file, options);
    t.deepEqual(edits, []);
    t.like(findings, [{ code: "internal", at: { start: text.indexOf("up==0") } }]);
    t.is(planFormatting(file, options, undefined, "quick").edits.length, 1);
  });
}

test("a misread value outside the query is caught", (t) => {
  const text = lines("rules:", "- alert: A", "  expr: up==0");
  const yaml = parseYaml(text);
  yaml.documents[0].pairs[0].value.items[0].pairs[0].value.value = "B";
  t.deepEqual(planFormatting(readQueries(containerOf(yaml)), options).edits, []);
  t.truthy(confirmReading(yaml));
});

test("a large file is confirmed in pieces, with aliases that cross them", (t) => {
  const rule = (i) => `  # rule ${i}\n  - alert: A${i}\n    expr: |\n      up\n    labels: *l\n\n`;
  const group = (i) => `- name: g${i}\n  rules:\n${[...Array(500).keys()].map(rule).join("")}`;
  const document = `l: &l {a: b}\ngroups:\n${[0, 1, 2, 3].map(group).join("")}`;
  const text = `${document}---\n${document}`;
  t.falsy(parseYaml(text).goRefusal);
  t.is(confirmReading(parseYaml(text)), undefined);
  for (const name of ["A0\n", "A250\n", "A499\n"]) {
    const at = text.lastIndexOf(name, text.length / 3);
    const seen = `${text.slice(0, at)}B${text.slice(at + 1)}`;
    t.like(confirmReading(misread(text, seen)), { start: at });
  }
});
