import { alertOn, recordOf, testCheck } from "../../support/lint.js";

const every = (interval, file) => file.replace("    rules:", `    interval: ${interval}\n$&`);

testCheck("group/interval", String, [
  [every("5m", recordOf("a"))],
  [every("6m", recordOf("a")), "warning: 6m", /gaps/],
  [every("6m", alertOn("a > 1")), "warning: 6m", /flap/],
  [every("6m", alertOn("a > 1", "keep_firing_for: 6m"))],
]);
