import { EDITIONS } from "../../editions.js";
import { codeOf } from "../../languages/promql/lexemes.js";
import { blockColumn, inlineScalar, needsEscapes } from "../../languages/yaml/write-scalar.js";
import type { Options } from "../../options.js";
import type {
  Expression,
  ExpressionSite,
  Obstacle,
  QueryWithHoles,
  YamlRules,
} from "../../rules/model.js";
import { TEMPLATE_OBSTACLES } from "../holes/obstacles.js";
import type { Edit } from "../../text/edits.js";
import { BOM, lineBreakAt } from "../../text/lines.js";
import {
  headerOf,
  indentStep,
  isClean,
  isInFlowMap,
  spliceExpression,
  spliceInFlow,
  staysInline,
  type ScalarForm,
  type Splice,
} from "./splice.js";
import { yamllintCoverTest } from "./yamllint.js";

const SHARED_ANCHOR: Obstacle = {
  code: "shared-anchor",
  why: "an anchor shares this value with something that is not an expr",
};
const CONTROL_CHARACTER: Obstacle = {
  code: "control-character",
  why: "a | block cannot hold one of its characters",
};
const YAMLLINT_COVER: Obstacle = {
  code: "yamllint",
  why: "in a block, the expression would lose the cover of yamllint's disable-line",
};

type SiteSplicer = (
  expression: Expression,
  site: ExpressionSite,
  formatted: string,
) => Splice | Obstacle | undefined;

/** Returns a function that writes a formatted query in place of an expression of this file. */
export function siteSplicer(file: YamlRules, options: Options): SiteSplicer {
  const { yaml } = file;
  const { text } = yaml;
  const { keepsStripHeader } = EDITIONS[options.edition];
  const isCoveredByYamllint = yamllintCoverTest(yaml);
  let step: number | undefined;
  /** A comment behind an action is indented by that action, which no edit may touch. */
  const reindentsAction = ({ start, end }: Edit): boolean =>
    text.slice(start - 1, end) !== file.text.slice(start - 1, end);

  return ({ source, withHoles }, site, formatted) => {
    const { scalar, place } = site;
    // YAML reads an action's output by the style of the scalar, and a block takes any output.
    const needsBlock =
      withHoles && !(scalar.style === "plain" && isPlainAroundHoles(formatted, withHoles));
    const form: ScalarForm = {
      block: needsBlock ? "always" : options.block,
      strips: keepsStripHeader && /^\|\d?-/.test(headerOf(text, scalar)),
      inline: withHoles && formatted,
    };
    const unmasked = file.masked ? { ...scalar, value: source } : scalar;
    if (isClean(text, unmasked, formatted, form)) return undefined;
    if (site.isShared || !place.pair) return SHARED_ANCHOR;
    if (isInFlowMap(site)) return spliceInFlow(scalar, formatted);
    if (needsEscapes(formatted)) return CONTROL_CHARACTER;
    const { key } = place.pair;
    if (!staysInline(formatted, form) && isCoveredByYamllint(scalar)) return YAMLLINT_COVER;
    step ??= indentStep(yaml);
    const layout = { keyColumn: blockColumn(text, key), step, ...form };
    const splice = spliceExpression(text, { key, value: scalar }, formatted, layout);
    const editsBelow = splice.edits.slice(1);
    return editsBelow.some(reindentsAction) ? TEMPLATE_OBSTACLES.continues : splice;
  };
}

function isPlainAroundHoles(formatted: string, { holes }: QueryWithHoles): boolean {
  const bare = holes.reduce((text, hole) => text.replace(hole.text, hole.standIn), formatted);
  return inlineScalar(bare) === bare;
}

/** For a `.promql` file. */
export function spliceWholeFile(text: string, formatted: string): Splice | undefined {
  const start = text.startsWith(BOM) ? 1 : 0;
  // A line break inside a raw string is part of its value.
  const code = codeOf(`${formatted}\n`);
  const lineBreak = lineBreakAt(text, 0);
  const value = `${formatted}\n`.replace(/\n/g, (lf, at: number) =>
    code[at] === lf ? lineBreak : lf,
  );
  if (value === text.slice(start)) return undefined;
  return { value, edits: [{ start, end: text.length, text: value }] };
}
