import test from "ava";
import { resolveOptions } from "../../dist/src/options.js";
import { readRuleFile } from "../../dist/src/rules/read-file.js";
import { planChanges } from "../../dist/src/format/plan-changes.js";
import { verifyRewrite } from "../../dist/src/containers/yaml/verify.js";
import { lines } from "../support/rules.js";

const QUERY = 'sum by (x) (a{b="c"} offset 1m) / on (x) group_left () -b > bool 1 # why';
const source = lines("- alert: A", "  expr: up==0", "- alert: B", "  expr: |-", `    ${QUERY}`);

const plan = (edit, strictness) =>
  planChanges(readRuleFile(source), {
    options: resolveOptions(),
    printer: (query) => ({ text: edit(query.source.replace("==", " == ")), strictness }),
  });

const MISTAKES = [
  ["by", "without"],
  ["(x) (a", "(y) (a"],
  ['"c"', '"d"'],
  ['b="', 'b!="'],
  [" offset 1m", ""],
  ["1m", "1h"],
  ["/", "*"],
  ["on (x)", "ignoring (x)"],
  [" group_left ()", ""],
  ["-b", "b"],
  ["-b > bool 1", "(-b > bool 1)"],
  ["bool ", ""],
  [" # why", ""],
  ["# why", "#why"],
  ["sum by", "sum ("],
];

for (const strictness of ["spelling", "value"]) {
  test(`by ${strictness}, a right printer passes`, (t) => {
    t.like(plan(String, strictness), { findings: [], edits: { length: 2 } });
  });

  for (const [right, wrong] of MISTAKES) {
    test(`by ${strictness}, a printer that makes ${right} into ${wrong} changes nothing`, (t) => {
      const { edits, findings } = plan((text) => text.replace(right, wrong), strictness);
      t.deepEqual(edits, []);
      t.like(findings, [{ severity: "error", code: "internal" }]);
      t.regex(findings[0].message, /a bug in rulefmt/);
    });
  }
}

const file = lines("a: &x 1 # why", "b: &y [1]", "c: *x", "d: '2'");

for (const [right, wrong] of [
  ["1 #", "2 #"],
  [" # why", ""],
  ["[1]", "[1, 2]"],
  ["*x", "*y"],
  ["'2'", "2"],
  ["d:", " d:"],
  ["c:", "e:"],
]) {
  test(`a splice that makes ${right} into ${wrong} is caught`, (t) => {
    const before = readRuleFile(file).container;
    t.notThrows(() => verifyRewrite(before, file, new Map()));
    t.throws(() => verifyRewrite(before, file.replace(right, wrong), new Map()), {
      code: "internal",
    });
  });
}

const lists = lines("- rules:", "  - a: 1", "  - a: 2", "- rules:", "  - a: 1", "- b: [1]");

for (const [right, wrong] of [
  ["a: 2", "a: 1"],
  ["  - a: 2\n", ""],
  ["  - a: 2\n- rules:\n", "- rules:\n  - a: 2\n"],
  ["  - a: 2\n", "- a: 2\n"],
  ["[1]", "\n  - 1"],
  ["[1]", "[1]\n- c"],
  ["[1]", "[1]\n---\nc"],
]) {
  test(`a splice in a list that makes ${JSON.stringify([right, wrong])} is caught`, (t) => {
    const before = readRuleFile(lists).container;
    t.notThrows(() => verifyRewrite(before, lists, new Map()));
    t.throws(() => verifyRewrite(before, lists.replace(right, wrong), new Map()), {
      code: "internal",
    });
  });
}

test("a splice that was planned and not made is caught", (t) => {
  const before = readRuleFile(lines("rules:", "- expr: a==1", "- expr: a==1")).container;
  const expected = new Map(before.queries.map(({ text }) => [text, "a == 1"]));
  t.notThrows(() => verifyRewrite(before, before.text.replaceAll("==", " == "), expected));
  t.throws(() => verifyRewrite(before, before.text.replace("==", " == "), expected), {
    code: "internal",
  });
});

for (const lineBreak of ["\r", "\x85", "\u2028", "\u2029"])
  test(`the second reader confirms a file with the line break ${escape(lineBreak)}`, (t) => {
    const text = `# one${lineBreak}# two${lineBreak}${lines("- alert: A", "  expr: up==0")}`;
    const { edits, findings } = planChanges(readRuleFile(text), {
      options: resolveOptions(),
      printer: () => ({ text: "up == 0", strictness: "spelling" }),
    });
    t.deepEqual(findings, []);
    t.is(edits.length, 1);
  });
