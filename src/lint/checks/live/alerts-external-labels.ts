import { parseTemplate } from "../../../languages/go-template/parse.js";
import { SourceError } from "../../../text/diagnostic.js";
import { inSource } from "../../../text/located-text.js";
import { quote, suggest } from "../../../text/words.js";
import { problem } from "../../check.js";
import { askEach, type BuiltInLiveCheck } from "../../live/live-check.js";
import { referencesOf } from "../../../analysis/template-references.js";

export const alertsExternalLabels = {
  name: "alerts/external_labels",
  description: "Finds a template that reads an external label which the server does not have.",
  reason: "The label or annotation has a hole where the value should be.",
  reports: { bug: ["Each such use, unless an `if`, a `with` or an `or` provides for it."] },
  notes: "It needs a server, or `externalLabels` under `server`.",
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        annotations:
          summary: A kiln in {{ $externalLabels.region }} is cold`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        annotations:
          summary: A kiln in {{ $externalLabels.site }} is cold`,
  },
  judgesRenderedEntries: true,
  withFacts(rule, facts) {
    const entries = rule.kind === "alert" ? [...rule.labels, ...rule.annotations] : [];
    const uses = entries.flatMap(({ template: scalar }) => {
      const template = parseTemplate(scalar.value);
      if (template instanceof SourceError) return [];
      return referencesOf(template).externalLabels.map((use) => ({ ...use, scalar }));
    });
    return askEach(uses, async ({ at, name, scalar }) => {
      const { value: labels, serverTitle: server } = await facts.externalLabels();
      if (Object.hasOwn(labels, name)) return [];
      const names = Object.keys(labels);
      const advice = names.length > 0 ? suggest(name, names) : "set it there, or remove it here";
      const message = `${server} has no external label ${quote(name)}, so this is empty; ${advice}`;
      return [inSource(scalar, problem("bug", at, message))];
    });
  },
} satisfies BuiltInLiveCheck;
