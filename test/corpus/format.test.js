import { basename, dirname } from "node:path";
import { formatPromQL, PromQLSyntaxError } from "rulefmt";
import {
  copyOfCorpus,
  corpusFiles,
  engineQueries,
  loadable,
  promtool,
  readCorpus,
  startPrometheus,
  testWith,
} from "../support/outside.js";
import { dataOf, readWithLezer, splitExpressions } from "../support/yaml.js";

const FOLDERS = [
  "rules",
  "crd",
  "embedded",
  "templated",
  "tests",
  "legacy",
  "legacy-pairs",
  "other-dialects",
];

let formatted;
function formattedCorpus() {
  if (!formatted) {
    const copy = copyOfCorpus(corpusFiles(...FOLDERS));
    formatted = { ...copy, result: copy.rulefmt("--write", ".") };
  }
  return formatted;
}

/** Each file's expressions and other data, before and after. */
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

testWith("corpus", "prometheus")("Prometheus reads each expression as before", async (t) => {
  const canonical = await startPrometheus(t);
  let known = 0;
  for (const { file, before, after } of pairsIn("rules", "crd")) {
    for (const [i, query] of before.expressions.entries()) {
      const expected = await canonical(query);
      if (expected === null) continue;
      known++;
      t.is(await canonical(after.expressions[i]), expected, file);
    }
  }
  t.log(`${known} expressions compared`);
  t.true(known > 2000);
});

testWith("corpus", "prometheus")("promtool loads every file that it loaded before", (t) => {
  const files = corpusFiles("rules", "crd");
  const before = loadable(files, copyOfCorpus(files).root);
  t.true(before.length > 130);
  t.deepEqual(loadable(files, formattedCorpus().root), before);
});

testWith("corpus", "prometheus")("the unit tests of the rules still pass", (t) => {
  const suites = corpusFiles("tests").filter((file) => /^tests:/m.test(readCorpus(file)));
  t.is(suites.length, 26);
  for (const suite of suites) {
    const { status, stdout, stderr } = promtool(["test", "rules", basename(suite)], {
      cwd: formattedCorpus().path(dirname(suite)),
    });
    t.is(status, 0, stdout + stderr);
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

testWith("corpus", "prometheus")("the promtool style is what Prometheus prints", async (t) => {
  const canonical = await startPrometheus(t);
  const queries = new Set(pairsIn("rules", "crd").flatMap(({ before }) => before.expressions));
  let compared = 0;
  for (const query of queries) {
    const expected = readWithLezer(query).comments.length > 0 ? null : await canonical(query);
    // Since 2.42, Prometheus writes numbers without an exponent and keeps `ignoring () group_left`.
    if (
      expected === null ||
      /\de[-+]\d/.test(expected) ||
      /ignoring\s*\(\s*\)\s*group_/i.test(query)
    )
      continue;
    compared++;
    t.is(formatPromQL(query, { style: "promtool" }), expected);
  }
  t.log(`${compared} of ${queries.size} expressions compared`);
  t.true(compared > 2000);
});
