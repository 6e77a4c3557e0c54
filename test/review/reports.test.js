import { createRequire } from "node:module";
import Ajv from "ajv";
import test from "ava";
import { broken, repository, ruleFile, rulefmtIn } from "../support/repository.js";

const require = createRequire(import.meta.url);
const SARIF_SCHEMA = require("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");

const PATH = "my rules/é [1]#.yml";
const RULES = { A: broken("a"), B: "topk(3, load) > 1", C: 'up{a=~"b", c=~"d"} == 0' };

function withFindings() {
  return repository({ [PATH]: ruleFile(RULES) });
}

async function reportFrom(repo, reporter, folder = "my rules", ...args) {
  const flags = ["--edition=2", "--min-severity=info", `--reporter=${reporter}`, ...args];
  return (await rulefmtIn(repo.path(folder), ["lint", ...flags, "."])).stdout;
}

test("a host's report is the same from a subfolder as from the root", async (t) => {
  const repo = withFindings();
  for (const reporter of ["github", "sarif", "gitlab", "teamcity"])
    t.is(await reportFrom(repo, reporter), await reportFrom(repo, reporter, "."), reporter);
  t.true((await reportFrom(repo, "github")).includes(`file=${PATH},`));
});

test("the Code Quality report", async (t) => {
  const issues = JSON.parse(await reportFrom(withFindings(), "gitlab"));
  const at = (begin) => ({ path: PATH, lines: { begin } });
  t.like(issues, [
    { check_name: "promql/syntax", severity: "blocker", location: at(5) },
    { check_name: "promql/fragile", severity: "minor", location: at(7) },
    { check_name: "promql/regexp", severity: "info", location: at(9) },
  ]);
  t.regex(issues[0].description, /range vector/);
  t.is(new Set(issues.map(({ fingerprint }) => fingerprint)).size, 4);
  t.deepEqual(JSON.parse(await reportFrom(repository({}), "gitlab", ".")), []);
});

test("TeamCity's messages declare each type, and escape a rule's text", async (t) => {
  const duration = JSON.stringify("']|\n##teamcity[buildStop]");
  const repo = repository({ [PATH]: `${ruleFile({ A: "up == 0" })}        for: ${duration}\n` });
  const lines = (await reportFrom(repo, "teamcity")).trimEnd().split("\n");
  t.is(lines.length, 2);
  for (const line of lines) t.regex(line, /^##teamcity\[\w+(?: \w+='(?:[^'|[\]]|\|.)*')+\]$/);
  t.regex(
    lines[0],
    /^##teamcity\[inspectionType id='(.+)' name='\1' category='rulefmt' description='/,
  );
  t.true(lines[1].includes("|'|]||"), lines[1]);
  t.true(lines[1].endsWith("file='my rules/|0x00e9 |[1|]#.yml' line='6' SEVERITY='ERROR']"));
});

test("SARIF fits its schema, and has what GitHub requires", async (t) => {
  const repo = withFindings();
  repo.write("my rules/bad.yml", Buffer.from(`${ruleFile(RULES)}# \xff`, "latin1"));
  repo.write(
    "my rules/.pint.hcl",
    'ci {}\nrule {\n  label "team" {\n    required = true\n  }\n}\n',
  );
  const sarif = JSON.parse(await reportFrom(repo, "sarif"));
  const fits = new Ajv({ schemaId: "auto", format: "full" })
    .addMetaSchema(require("ajv/lib/refs/json-schema-draft-04.json"))
    .compile(SARIF_SCHEMA);
  t.true(fits(sarif), JSON.stringify(fits.errors));
  t.false(fits({ ...sarif, runs: [{ ...sarif.runs[0], results: [{ level: "bug" }] }] }));

  const [{ tool, results }] = sarif.runs;
  const ids = tool.driver.rules.map(({ id }) => id);
  t.true(ids.includes("rule/label") && ids.includes("rulefmt/failed"));
  for (const { shortDescription, fullDescription, help } of tool.driver.rules) {
    t.truthy(help.text);
    for (const { text } of [shortDescription, fullDescription]) t.regex(text, /^.{1,1024}$/);
  }
  for (const { ruleId, partialFingerprints } of results) {
    t.true(ids.includes(ruleId));
    t.truthy(partialFingerprints.primaryLocationLineHash);
  }
  t.like(results[0].locations[0].physicalLocation, {
    artifactLocation: { uri: "my%20rules/%C3%A9%20%5B1%5D%23.yml" },
    region: { startLine: 4, startColumn: 16, endLine: 4, endColumn: 17 },
  });
});

test("fingerprints outlast formatting, moved lines and other findings", async (t) => {
  const repo = withFindings();
  const fingerprints = async () =>
    JSON.parse(await reportFrom(repo, "sarif")).runs[0].results.map(
      ({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash,
    );
  const before = await fingerprints();
  repo.write(PATH, ruleFile({ New: broken("a"), ...RULES, B: "|\n          TOPK(3,load)>1" }));
  const [added, ...after] = await fingerprints();
  t.deepEqual(after, before);
  t.false(before.includes(added));
});

test("a pattern's repetition is no placeholder in a SARIF message", async (t) => {
  const repo = repository({ [PATH]: ruleFile({ A: 'up{code=~"^5[0-9]{2}$"} == 0' }) });
  const [{ message }] = JSON.parse(await reportFrom(repo, "sarif")).runs[0].results;
  t.true(message.text.endsWith('code=~"5[0-9]{{2}}"'), message.text);
});

test("SARIF doubles single braces too", async (t) => {
  const repo = repository({ [PATH]: ruleFile({ A: 'rate(up{job="a"}) > 1' }) });
  repo.write(PATH, `${repo.read(PATH)}        for: "a{b}"\n`);
  const [{ results, tool }] = JSON.parse(await reportFrom(repo, "sarif")).runs;
  t.true(results.some(({ message }) => message.text.includes("a{{b}}")));
  for (const { help } of tool.driver.rules) t.notRegex(help.text.replace(/\{\{|\}\}/g, ""), /[{}]/);
});

test("SARIF's execution is successful with findings, and not with exit 2", async (t) => {
  const repo = withFindings();
  const outcomeOf = async (...paths) => {
    const { status, stdout } = await repo.rulefmt(["lint", "--reporter=sarif", ...paths]);
    return [status, JSON.parse(stdout).runs[0].invocations[0].executionSuccessful];
  };
  t.deepEqual(await outcomeOf("."), [1, true]);
  t.deepEqual(await outcomeOf(".", "missing.yml"), [2, false]);
});
