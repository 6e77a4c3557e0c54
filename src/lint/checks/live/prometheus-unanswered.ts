import type { CheckDoc } from "../../check.js";

/** This object only documents the check. `reportUnanswered` creates its findings. */
export const prometheusUnanswered = {
  name: "prometheus/unanswered",
  description: "Says that a server did not answer, so that checks which need it have not run.",
  reason: "Without it, such a run would look clean.",
  reports: {
    bug: [
      "A server of `--prometheus`, of promruval, or with `required = true` that is down, slow or no Prometheus, or whose reply is over 32 MiB.",
      "A `discovery` block that fails.",
    ],
    warning: [
      "The same for another server.",
      "A query that the server refuses, or answers from only a part of its storage.",
    ],
  },
  notes:
    "Each is reported once, at the first rule that it affects, with the number of rules. It can get another severity, but cannot be turned off.",
} satisfies CheckDoc;
