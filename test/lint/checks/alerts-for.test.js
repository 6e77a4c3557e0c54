import { alertOn, testCheck } from "../../support/lint.js";

testCheck("alerts/for", (line) => alertOn("a > 1", line), [
  ["for: 1h30m"],
  ["for:"],
  ["for: 0m", "info: 0m"],
  ["for: 5", "fatal: 5"],
  ["for: ''", "fatal: ''"],
  ["keep_firing_for: 5 minutes", "fatal: 5 minutes"],
]);
