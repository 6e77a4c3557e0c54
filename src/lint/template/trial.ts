import {
  runAlertTemplate,
  type AlertContext,
  type TemplateSample,
} from "../../evaluate/template/alert-template.js";
import { ExecutionError } from "../../evaluate/template/errors.js";
import { findComplaint, type Complaint } from "../../evaluate/template/fmt/complaints.js";
import { TemplateLimitError } from "../../evaluate/template/limits.js";
import { pipelineSpan } from "../../evaluate/template/place.js";
import type { Pipeline, Template } from "../../languages/go-template/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import { problem } from "../check.js";
import { adviceOnComplaint, adviceOnFault } from "./advice.js";

// Runs a template on made-up alerts, to find the faults that would show with any alert.

/** Labels that have every name that is asked for. */
class EveryLabel extends Map<string, string> {
  constructor(private readonly standIn: string) {
    super([["instance", standIn]]);
  }

  override get(): string {
    return this.standIn;
  }
}

/** "0" is a number and a duration. The long one can also be sliced. */
const STAND_INS = [
  { label: "0", value: 1 },
  { label: "1".padStart(200, "0"), value: 12.5 },
] as const;

const SERVER = new URL("http://prometheus.invalid");

export const READS_HISTOGRAM = /(?:\$value|\.Value)\.(?:Count|Sum|String)\b/;
/** With an assignment, a variable's type can depend on which branches have run. */
const ASSIGNS = /\$\w*\s*=/;

function alertWith({ label, value }: (typeof STAND_INS)[number], source: string): AlertContext {
  const labels = new EveryLabel(label);
  const histogram = { text: "{}", count: value, sum: value };
  const sample: TemplateSample = {
    labels,
    value: READS_HISTOGRAM.test(source) ? histogram : value,
  };
  return {
    name: "",
    sample,
    externalLabels: labels,
    externalUrl: SERVER.origin,
    webUrl: SERVER,
    target: 3,
    time: 0,
    query: () => [sample, sample, sample],
  };
}

interface Trial {
  readonly error?: ExecutionError;
  /** The actions in whose text `printf` has put a complaint, such as `%!d(float64=1)`. */
  readonly complaints: ReadonlyMap<Pipeline, Complaint>;
}

function attemptRun(template: Template, source: string, alert: AlertContext): Trial {
  const complaints = new Map<Pipeline, Complaint>();
  const onOutput = (pipeline: Pipeline, text: string): void => {
    const complaint = findComplaint(text);
    if (complaint && !source.includes(complaint.text)) complaints.set(pipeline, complaint);
  };
  try {
    runAlertTemplate(template, alert, { takesEveryBranch: !ASSIGNS.test(source), onOutput });
  } catch (error) {
    if (error instanceof ExecutionError) return { error, complaints };
    if (!(error instanceof TemplateLimitError)) throw error;
  }
  return { complaints };
}

/** What these make of a stand-in says nothing about what they make of a real label. */
const CUTS_TEXT = /\b(?:reReplaceAll|slice|stripDomain|stripPort)\b/;

/** An error about what a value holds counts only if no stand-in avoids it, and no other value could. */
function findCertainError(trials: readonly Trial[], source: string): ExecutionError | undefined {
  const errors = trials.map(({ error }) => error);
  const ofType = errors.find((error) => error?.dependsOnData === false);
  const [first] = errors;
  if (ofType || !first) return ofType;
  const isEverywhere = errors.every((error) => error?.place.offset === first.place.offset);
  const { kind } = first.fault;
  const mayPassOthers =
    kind === "indexOutOfRange" || (CUTS_TEXT.test(source) && kind !== "invalidRegexp");
  return isEverywhere && !mayPassOthers ? first : undefined;
}

export const runsWithoutFault = (template: Template, source: string): boolean =>
  STAND_INS.every((each) => {
    const { error, complaints } = attemptRun(template, source, alertWith(each, source));
    return !error && complaints.size === 0;
  });

export function checkByRunning(template: Template, source: string): Finding[] {
  const trials = STAND_INS.map((each) => attemptRun(template, source, alertWith(each, source)));
  const problems = [...(trials[0]?.complaints ?? [])].map(([pipeline, complaint]) => {
    const message = `this prints "${complaint.text.replace(/=[^,)]*/g, "=…")}"; ${adviceOnComplaint(complaint)}`;
    return problem("warning", pipelineSpan(pipeline), message, "failing-template");
  });
  const error = findCertainError(trials, source);
  if (!error) return problems;
  const message = `the alert sends an error in place of this text: ${error.message}; ${adviceOnFault(error.fault)}`;
  return [...problems, problem("bug", error.place.span, message, "failing-template")];
}
