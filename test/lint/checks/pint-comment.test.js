import { alertOn, testCheck } from "../../support/lint.js";

testCheck("pint/comment", String, [
  [alertOn("a", "# pint disable promql/series(a)", "# pint of beer")],
  [alertOn("a", "# pint disable"), "warning: # pint disable"],
  [alertOn("a", "# pint snooze soon alerts/for"), "warning: # pint snooze soon alerts/for"],
  [
    `# pint disable alerts/for\n${alertOn("a")}`,
    "warning: # pint disable alerts/for",
    /file\/disable/,
  ],
]);
