import { basename, dirname, join } from "node:path";
import { formatPromQL, PromQLSyntaxError } from "rulefmt";
import { askOracle } from "../support/oracle.js";
import {
  copyOfCorpus,
  CORPUS,
  corpusFiles,
  engineQueries,
  loadable,
  promtool,
  promtool3,
  readCorpus,
  RULE_FOLDERS,
  testWith,
} from "../support/outside.js";
import { dataOf, readWithLezer, splitExpressions } from "../support/yaml.js";

let formatted;
function formattedCorpus() {
  if (!formatted) {
    const copy = copyOfCorpus(corpusFiles(...RULE_FOLDERS));
    formatted = { ...copy, result: copy.rulefmt("--write", ".") };
  }
  return formatted;
}

/** Returns each file's expressions and other data, from before and after formatting. */
const pairsIn = (...folders) =>
  corpusFiles(...folders).map((file) => {
    const texts = [readCorpus(file), formattedCorpus().read(file)];
    const [before, after] = texts.map((text) => splitExpressions(dataOf(text)));
    return { file, texts, before, after };
  });

testWith("corpus")("the whole corpus formats without an error, and only once", (t) => {
  const copy = formattedCorpus();
  t.is(copy.result.status, 0, copy.result.stderr);
  t.like(copy.rulefmt("--check", "."), { status: 0, stdout: "" });
});

testWith("corpus")("templates, 1.x files and Loki rules stay byte for byte", (t) => {
  const copy = formattedCorpus();
  const loki = corpusFiles("other-dialects").filter((file) => /loki/.test(file));
  const files = [...corpusFiles("templated", "legacy"), ...loki];
  t.like(copy.rulefmt("--write", ...files), { status: 0 });
  for (const file of files) t.is(copy.read(file), readCorpus(file), file);
});

testWith("corpus")("only expressions change, and every comment survives", (t) => {
  for (const { file, texts, before, after } of pairsIn("rules", "crd", "embedded", "tests")) {
    t.is(after.rest, before.rest, file);
    const comments = ({ expressions }) => expressions.map((query) => readWithLezer(query).comments);
    t.deepEqual(comments(after), comments(before), file);
    const hashes = texts.map((text) => text.split("#").length);
    t.is(hashes[1], hashes[0], file);
  }
});

testWith("corpus")("every rule in embedded is formatted, unless it holds a placeholder", (t) => {
  const expressions = pairsIn("embedded").flatMap(({ after }) => after.expressions);
  t.true(expressions.length > 250);
  for (const query of expressions.filter((each) => !each.includes("{{")))
    t.is(query, `${formatPromQL(query)}\n`);
});

/** Asserts that formatting keeps the meaning of each valid query, and returns their number. */
function assertSameMeaning(t, before, after) {
  const [old, now] = [askOracle(before), askOracle(after)];
  t.deepEqual(
    before.filter((_, i) => old[i].valid && old[i].meaning !== now[i].meaning),
    [],
  );
  return old.filter(({ valid }) => valid).length;
}

testWith("corpus", "peers")("Prometheus reads each expression as before", (t) => {
  const pairs = pairsIn("rules", "crd", "embedded", "tests");
  const compared = assertSameMeaning(
    t,
    pairs.flatMap(({ before }) => before.expressions),
    pairs.flatMap(({ after }) => after.expressions),
  );
  t.log(`${compared} expressions compared`);
  t.true(compared > 2000);
});

/** Four suites were written for Prometheus 2, and fail on 3 before they are formatted. */
const JUDGES = [
  { version: 2, need: "prometheus", judge: promtool, passingSuites: 26 },
  { version: 3, need: "peers", judge: promtool3, passingSuites: 22 },
];

for (const { version, need, judge, passingSuites } of JUDGES) {
  testWith("corpus", need)(`promtool ${version} loads every file that it loaded before`, (t) => {
    const files = corpusFiles("rules", "crd");
    const before = loadable(files, CORPUS, judge);
    t.true(before.length > 130);
    t.deepEqual(loadable(files, formattedCorpus().root, judge), before);
  });

  testWith("corpus", need)(`the unit tests of the rules still pass on promtool ${version}`, (t) => {
    const suites = corpusFiles("tests").filter((file) => /^tests:/m.test(readCorpus(file)));
    const passes = (suite, root) =>
      judge(["test", "rules", basename(suite)], { cwd: join(root, dirname(suite)) }).status === 0;
    const failing = suites.filter((suite) => !passes(suite, formattedCorpus().root));
    t.deepEqual(
      failing.filter((suite) => passes(suite, CORPUS)),
      [],
    );
    t.is(suites.length - failing.length, passingSuites);
  });
}

testWith("corpus", "peers")("the queries of Prometheus's engine tests keep their meaning", (t) => {
  const all = engineQueries().map(({ query }) => query);
  const verdicts = askOracle(all);
  const queries = all.filter((_, i) => verdicts[i].valid);
  for (const style of ["standard", "promtool", "preserve"]) {
    const results = queries.map((query) => formatPromQL(query, { style }));
    t.true(assertSameMeaning(t, queries, results) > 2000);
  }
});

testWith("corpus")(
  "the queries of Prometheus's engine tests format, and Lezer still takes them",
  (t) => {
    const queries = engineQueries();
    t.is(queries.length, 2213);
    for (const { query, fails } of queries) {
      let result;
      try {
        result = formatPromQL(query);
      } catch (error) {
        t.true(fails && error instanceof PromQLSyntaxError, `${query}: ${error.message}`);
        continue;
      }
      t.is(formatPromQL(result), result);
      if (readWithLezer(query).isValid) t.true(readWithLezer(result).isValid, result);
    }
  },
);

/** In `absent`, the order of matchers on one label decides the result, which the oracle cannot see. */
const REPEATED_LABEL_IN_ABSENT = /absent\w*\(\w*\{[^}]*\b(\w+)=[^}]*\b\1=/;

testWith("corpus", "peers")("the promtool style is what Prometheus prints", (t) => {
  const ofRules = pairsIn("rules", "crd").flatMap(({ before }) => before.expressions);
  const all = new Set([...ofRules, ...engineQueries().map(({ query }) => query)]);
  // Prometheus drops comments.
  const queries = [...all].filter((query) => readWithLezer(query).comments.length === 0);
  const verdicts = askOracle(queries);
  const reread = askOracle(verdicts.map(({ pretty }) => pretty ?? ""));
  // Prometheus's printer can change a meaning, as when it rounds a number. Such queries are left out.
  const cases = queries
    .map((query, i) => ({ query, expected: verdicts[i].pretty }))
    .filter((_, i) => verdicts[i].valid && reread[i].meaning === verdicts[i].meaning)
    .filter(({ query }) => !REPEATED_LABEL_IN_ABSENT.test(query))
    .map((each) => ({ ...each, actual: formatPromQL(each.query, { style: "promtool" }) }));
  t.log(`${cases.length} of ${all.size} expressions compared`);
  t.true(cases.length > 3000);
  t.deepEqual(
    cases.filter(({ actual, expected }) => actual !== expected),
    [],
  );
});
