import { readdirSync } from "node:fs";
import { join } from "node:path";
import { lintRuleFile } from "rulefmt";
import { breakage } from "../support/breakages.js";
import { project, rulefmt } from "../support/cli.js";
import { askOracle } from "../support/oracle.js";
import {
  CORPUS,
  corpusFiles,
  engineQueries,
  loadable,
  promtool3,
  readCorpus,
  testWith,
} from "../support/outside.js";

const fatalsOf = (text, filepath) =>
  lintRuleFile(text, { filepath }).diagnostics.filter(({ severity }) => severity === "fatal");

const test = testWith("corpus", "peers");

/** Lists the files that either lint or promtool refuses but not both, with the messages of both. */
function disputes(texts) {
  const folder = project(texts);
  const names = Object.keys(texts);
  const loaded = new Set(loadable(names, folder.root, promtool3));
  const disputed = names.filter(
    (name) => loaded.has(name) !== (fatalsOf(texts[name]).length === 0),
  );
  const explain = (name) => ({
    promtool: promtool3(["check", "rules", "--lint=none", name], { cwd: folder.root }).stderr,
    lint: fatalsOf(texts[name])[0]?.message,
    text: texts[name],
  });
  return { loaded: loaded.size, disputed: disputed.map(explain) };
}

test("lint and promtool agree on which real files load", (t) => {
  const files = corpusFiles("rules");
  const { loaded, disputed } = disputes(Object.fromEntries(files.map((f) => [f, readCorpus(f)])));
  t.log(`${loaded} of ${files.length} load`);
  t.true(loaded > 130);
  t.deepEqual(disputed, []);
});

test("lint and promtool agree on seeded breakages", (t) => {
  let state = Number(process.env.RULEFMT_SEED ?? 1);
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const isPlain = (text) => text.length < 12_000 && !/\n---/.test(text);
  const originals = loadable(corpusFiles("rules"), CORPUS, promtool3)
    .map(readCorpus)
    .filter(isPlain);
  const texts = [];
  while (texts.length < Number(process.env.RULEFMT_RUNS ?? 600)) {
    const text = breakage(originals[Math.floor(random() * originals.length)], random);
    if (text) texts.push(text);
  }
  const { loaded, disputed } = disputes(
    Object.fromEntries(texts.map((text, i) => [`${i}.yml`, text])),
  );
  t.log(`${loaded} of ${texts.length} load`);
  t.true(loaded > texts.length / 10 && loaded < texts.length / 2);
  t.deepEqual(disputed, []);
});

test("lint and Prometheus's parser agree on the queries of its engine tests", (t) => {
  // All these queries parse, so each is also tried without its last character to get invalid input.
  const queries = engineQueries()
    .flatMap(({ query }) => [query, query.slice(0, -1)])
    .filter(Boolean);
  const verdicts = askOracle(queries);
  const isFatal = (query) => fatalsOf(query, "a.promql").length > 0;
  t.true(verdicts.some(({ valid }) => !valid));
  t.deepEqual(
    queries.filter((query, i) => verdicts[i].valid === isFatal(query)),
    [],
  );
});

testWith("corpus")("edition 2 has at most 10 findings above info for 100 real rules", (t) => {
  const folders = ["rules", "crd"];
  const repositories = folders.flatMap((folder) =>
    readdirSync(join(CORPUS, folder)).map((name) => join(CORPUS, folder, name)),
  );
  const findings = repositories.flatMap((cwd) => {
    const { stdout } = rulefmt(["lint", "--edition", "2", "--reporter", "json", "."], { cwd });
    return JSON.parse(stdout).diagnostics;
  });
  const rules = corpusFiles(...folders).flatMap(
    (file) => readCorpus(file).match(/^ *(?:- )?"?(?:alert|record)"?:/gm) ?? [],
  );
  t.log(`${findings.length} findings in ${rules.length} rules`);
  t.true(findings.length > 0 && findings.length <= rules.length / 10);
});
