import { lintRuleFile } from "rulefmt";
import { breakage } from "../support/breakages.js";
import { project } from "../support/cli.js";
import {
  CORPUS,
  corpusFiles,
  engineQueries,
  loadable,
  promtool,
  readCorpus,
  startPrometheus,
  testWith,
} from "../support/outside.js";

const fatalsOf = (text, filepath) =>
  lintRuleFile(text, { filepath }).diagnostics.filter(({ severity }) => severity === "fatal");

testWith("corpus", "prometheus")("lint and promtool agree on which real files load", (t) => {
  const files = corpusFiles("rules");
  const loaded = loadable(files, CORPUS);
  const disputed = files.filter(
    (file) => loaded.includes(file) !== (fatalsOf(readCorpus(file)).length === 0),
  );
  // Prometheus 2.42 is too old for these: newer functions, and UTF-8 names.
  t.deepEqual(
    disputed.map((file) => file.split("__").at(-1)),
    ["features.yml", "utf-8_annotation.good.yaml", "utf-8_lname.good.yaml"],
  );
});

/** Since 2.42 a metric name may be any text, and a mapping under `alert` or `record` is refused. */
const isFromAge = ({ promtool, lint, text }) =>
  /invalid recording rule name/.test(promtool) ||
  (/as a mapping/.test(lint) && /(?:alert|record):\s+\{?\w+:/.test(text));

testWith("corpus", "prometheus")("lint and promtool agree on seeded breakages", (t) => {
  let state = Number(process.env.RULEFMT_SEED ?? 1);
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const isPlain = (text) => text.length < 12_000 && !/\n---/.test(text);
  const originals = loadable(corpusFiles("rules"), CORPUS).map(readCorpus).filter(isPlain);
  const texts = [];
  while (texts.length < Number(process.env.RULEFMT_RUNS ?? 600)) {
    const text = breakage(originals[Math.floor(random() * originals.length)], random);
    if (text) texts.push(text);
  }
  const names = texts.map((_, i) => `${i}.yml`);
  const folder = project(Object.fromEntries(names.map((name, i) => [name, texts[i]])));
  const loaded = new Set(loadable(names, folder.root));
  t.log(`${names.length - loaded.size} of ${names.length} do not load`);
  t.true(loaded.size > names.length / 10 && loaded.size < names.length / 2);
  const disputed = names.filter(
    (name, i) => loaded.has(name) !== (fatalsOf(texts[i]).length === 0),
  );
  const explain = (name) => ({
    promtool: promtool(["check", "rules", "--lint=none", name], { cwd: folder.root }).stderr,
    lint: fatalsOf(folder.read(name))[0]?.message,
    text: folder.read(name),
  });
  t.deepEqual(
    disputed.map(explain).filter((dispute) => !isFromAge(dispute)),
    [],
  );
});

testWith("corpus", "prometheus")(
  "every query of the engine's tests that parses type-checks",
  async (t) => {
    const canonical = await startPrometheus(t);
    const queries = engineQueries();
    for (const { query, fails } of queries) {
      const mustPass = !fails || (await canonical(query)) !== null;
      if (mustPass) t.deepEqual(fatalsOf(query, "a.promql"), [], query);
    }
    t.log(
      `${queries.filter(({ query }) => fatalsOf(query, "a.promql").length === 0).length} of ${queries.length} pass`,
    );
  },
);
