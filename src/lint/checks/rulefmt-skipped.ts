import type { Finding } from "../../text/diagnostic.js";
import { inside, problem, type Check } from "../check.js";
import { sourceOf } from "./promql-syntax.js";

export const notChecked = ({ message }: Finding): string =>
  message.replace("left alone", "not checked");

export const rulefmtSkipped = {
  name: "rulefmt/skipped",
  rule(rule) {
    const why = rule.reading?.problem;
    const isSkipped = why?.severity === "note" && sourceOf(rule) === undefined;
    return isSkipped ? [problem("info", inside(rule.expr, why), notChecked(why))] : [];
  },
} satisfies Check;
