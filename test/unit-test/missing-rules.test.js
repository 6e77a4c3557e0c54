import test from "ava";
import { copyOfCase } from "../support/cases.js";

const MISSING = 'no file matches "mill.yml"; to load rules/mill.yml, write "../rules/mill.yml"';
const repository = () => copyOfCase("faults", "suite-without-rules");

test("a test that passes without its rule file is counted, and still exits 0", (t) => {
  const { status, stderr } = repository().rulefmt("test-rules", "tests/mill_test.yml");
  t.is(status, 0);
  t.true(stderr.includes(`warning: ${MISSING}`));
  t.true(stderr.endsWith("1 test passed in 1 suite; 1 test ran without its rule files\n"));
});

test("a test that fails without its rule file blames that file, and not its input", (t) => {
  const { status, stderr } = repository().rulefmt("test-rules");
  t.is(status, 1);
  t.true(stderr.includes(`note: this test ran without its rule files: ${MISSING}`));
  t.notRegex(stderr, /no input series/);
  t.true(stderr.endsWith("; 2 tests ran without their rule files\n"));
});

test("the suggested path loads the rules", (t) => {
  const folder = repository();
  const suite = "tests/sum_test.yml";
  folder.write(suite, folder.read(suite).replace("mill.yml", "../rules/mill.yml"));
  t.is(folder.rulefmt("test-rules", suite).stderr, "1 test passed in 1 suite\n");
});

test("several rule files of the missing name are listed, and other files are not", (t) => {
  const folder = repository();
  folder.write("old/mill.yml", folder.read("rules/mill.yml"));
  folder.write("deploy/mill.yml", "replicas: 2\n");
  const { stderr } = folder.rulefmt("test-rules");
  t.true(stderr.includes('files of that name include "old/mill.yml" and "rules/mill.yml"'));
});
