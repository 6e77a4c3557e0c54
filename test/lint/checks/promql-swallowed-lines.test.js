import { testCheck } from "../../support/lint.js";
import { ruleFile } from "../../support/rules.js";

testCheck("promql/swallowed-lines", (header) => ruleFile(header, "  a # why", "  > 1"), [
  ["|"],
  [">", "bug: # why"],
]);
testCheck("promql/syntax", (header) => ruleFile(header, "  sum( # why", "  a)"), [
  ["|"],
  [">", "fatal: "],
]);
