// Flux, and envsubst in other pipelines, fill in `${NAME}` and turn `$$` into `$` before Prometheus
// sees a file.

const VARIABLE = /\$\{(?!(?:value|labels)\})[A-Za-z_]\w*(?:[:=#%/,^-][^}]*)?\}/;
const ACTION = /\{\{(?:\$\{[^{}]*\}|[^{}])*/g;
const STRING = /"(?:[^"\\]|\\.)*"|`[^`]*`/g;

export const hasVariable = (text: string): boolean => VARIABLE.test(text);

/** Returns a template as Prometheus gets it, with the same offsets, or "" if an action has a variable. */
export function afterSubstitution(template: string): string {
  const actions = template.includes("${") ? (template.match(ACTION) ?? []) : [];
  if (actions.some((action) => hasVariable(action.replace(STRING, "")))) return "";
  return template.replaceAll("$$", " $");
}
