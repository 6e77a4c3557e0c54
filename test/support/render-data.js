// Real Jinja and OpenTofu render the templates that take rules as data.
import { join } from "node:path";
import { stringify } from "yaml";
import { ROOT, run } from "./cli.js";
import { JINJA, TOFU } from "./outside.js";

const rate = (matchers) =>
  `sum by(job)(rate(http_requests_total{job="ticket-office-north-harbour"${matchers}}[5m]))`;

/** Formatting spreads the first query over several lines, and adds spaces to both. */
export const RULES = [
  { alert: "Errors", expr: `${rate(',code=~"5.."')}/${rate("")}>0.1`, labels: { team: "a" } },
  { alert: "Down", expr: "sum by(job)(up)==0", labels: { team: "b" } },
];

export const yamlOf = (data) => stringify(data, { lineWidth: 0, aliasDuplicateObjects: false });

function outputOf({ status, stdout, stderr }) {
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

/** Returns the text that each role writes. Use it in a `testWith("jinja")`. */
export function renderRoles(folders) {
  const options = { env: JINJA.env, input: JSON.stringify(folders) };
  return JSON.parse(outputOf(run(JINJA.command, [join(ROOT, "test/support/ansible.py")], options)));
}

/** Evaluates an expression in the root module at `cwd`. Use it in a `testWith("opentofu")`. */
export function evaluateTerraform(cwd, expression) {
  outputOf(run(TOFU, ["get", "-no-color"], { cwd }));
  const input = `base64encode(jsonencode(${expression}))\n`;
  const printed = outputOf(run(TOFU, ["console", "-no-color"], { cwd, input }));
  return JSON.parse(Buffer.from(JSON.parse(printed), "base64").toString());
}
