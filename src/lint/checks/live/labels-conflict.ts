import { quote } from "../../../text/words.js";
import { problem } from "../../check.js";
import { askEach, type BuiltInLiveCheck } from "../../live/live-check.js";

export const labelsConflict = {
  name: "labels/conflict",
  description: "Finds a rule's label that is also an external label of the server.",
  reason:
    "The rule's value wins, so its alerts and series seem to come from another server than they do.",
  reports: { warning: ["Each such label, whether the values differ or not."] },
  notes: "It needs a server, or `externalLabels` under `server`.",
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        labels:
          site: south`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        labels:
          hall: south`,
  },
  withFacts: (rule, facts) =>
    askEach(rule.labels, async ({ key, value }) => {
      const { value: labels, serverTitle: server } = await facts.externalLabels();
      if (!Object.hasOwn(labels, key.value)) return [];
      const external = labels[key.value] ?? "";
      const advice = external === value.value ? "remove this one" : "give this one another name";
      const message = `${server} has the external label ${quote(key.value)}, with the value ${quote(external)}; ${advice}`;
      return [problem("warning", key, message)];
    }),
} satisfies BuiltInLiveCheck;
