import { EDITIONS } from "../../editions.js";
import { commentsIn } from "../../languages/promql/lexemes.js";
import type { Query } from "../../languages/promql/tree.js";
import {
  isInFlow,
  isNull,
  textOf,
  valueOf,
  type Place,
  type YamlFile,
  type YamlScalar,
} from "../../languages/yaml/tree.js";
import { inlineScalar, needsEscapes } from "../../languages/yaml/write-scalar.js";
import type { DialectName, Options } from "../../options.js";
import type { Edit, Span } from "../../text/edits.js";
import { once } from "../../text/once.js";
import type { Obstacle, QuerySite, Splice } from "../container.js";
import type { QueryWithHoles } from "../holes/hole.js";
import { TEMPLATE_OBSTACLES } from "../holes/obstacles.js";
import { dialectOfManifest, hasVmalertKeys } from "./dialect.js";
import type { QueryScalar } from "./find-queries.js";
import {
  headerOf,
  indentStep,
  isClean,
  spliceExpression,
  spliceQuoted,
  staysInline,
  yamllintCoverTest,
  type ScalarForm,
} from "./splice.js";
import { fillHoles } from "./templates/fill-holes.js";
import { unmaskedValue, type MaskedTemplate } from "./templates/read-template.js";
import { surroundingsTest } from "./templates/surroundings.js";
import { unfoldLines } from "./unfold.js";

/** These tags leave a scalar's text as it is. Other tags, such as `!vault` and `!Sub`, compute it. */
const NEUTRAL_TAGS = new Set([undefined, "!", "!unsafe", "tag:yaml.org,2002:str"]);

const IN_FLOW_MAP: Obstacle = { code: "flow-mapping", why: "no block can stand inside { }" };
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

/** The facts about a YAML file that all of its queries share. */
interface FileFacts {
  readonly masked: MaskedTemplate | undefined;
  readonly indentStep: () => number;
  readonly isCoveredByYamllint: (scalar: YamlScalar) => boolean;
  readonly testSurroundings: ((query: QueryScalar) => Obstacle | undefined) | undefined;
}

export function toQuerySites(
  scalars: readonly QueryScalar[],
  yaml: YamlFile,
  masked: MaskedTemplate | undefined,
): YamlQuerySite[] {
  const file: FileFacts = {
    masked,
    indentStep: once(() => indentStep(yaml)),
    isCoveredByYamllint: yamllintCoverTest(yaml),
    testSurroundings: masked && surroundingsTest(masked),
  };
  return scalars.map((scalar) => new YamlQuerySite(scalar, file));
}

export class YamlQuerySite implements QuerySite {
  readonly source: string;
  readonly text: YamlScalar;
  readonly isNull: boolean;
  readonly layoutObstacle: Obstacle | undefined;

  constructor(
    readonly found: QueryScalar,
    private readonly file: FileFacts,
  ) {
    this.text = found.scalar;
    this.source = file.masked ? unmaskedValue(file.masked, found.scalar) : found.scalar.value;
    this.isNull = isNull(found.scalar);
    this.layoutObstacle = found.place.pair && isInFlow(found.place) ? IN_FLOW_MAP : undefined;
  }

  get document(): Place | undefined {
    let place = this.found.users[0];
    while (place?.parent) place = place.parent;
    return place;
  }

  /** `kind: PrometheusRule` implies no dialect, since Alloy hands such manifests to Loki too. */
  impliedDialect(): DialectName | undefined {
    const [rule] = this.found.users;
    return dialectOfManifest(rule) ?? (rule && hasVmalertKeys(rule) ? "metricsql" : undefined);
  }

  readingObstacle(): Obstacle | undefined {
    const fromTemplate = this.file.testSurroundings?.(this.found);
    if (fromTemplate) return fromTemplate;
    const { tag } = this.text;
    if (!NEUTRAL_TAGS.has(tag)) return { code: "tag", why: `the value has the tag ${tag ?? ""}` };
    // VictoriaMetrics names other query languages in the group's `type`.
    const group = this.found.users[0]?.parent?.parent?.node;
    const type = group?.kind === "map" ? textOf(valueOf(group, "type")) : undefined;
    if (type !== "graphite" && type !== "vlogs") return undefined;
    return { code: "other-language", why: `the group's type is ${type}, not PromQL` };
  }

  findSwallowingComment(parsedComments?: readonly Span[]): Span | undefined {
    const scalar = this.text;
    if (scalar.style === "literal") return undefined;
    return (parsedComments ?? commentsIn(scalar.value)).find(({ start, end }) => {
      const sourceEnd = scalar.sourceOffset(end);
      // A comment that ends at an escaped line break was only wrapped by the program that wrote it.
      const next = scalar.source.slice(sourceEnd, sourceEnd + 2);
      if (scalar.style === "double" && /^\\[nr]/.test(next)) return false;
      return /[\r\n][ \t]*[^\s#]/.test(scalar.source.slice(scalar.sourceOffset(start), sourceEnd));
    });
  }

  unfold(query: Query): Edit[] {
    return unfoldLines(this.text, query);
  }

  write(
    laidOut: string,
    options: Options,
    withHoles?: QueryWithHoles,
  ): Splice | Obstacle | undefined {
    const { scalar, place, isShared } = this.found;
    const text = scalar.source;
    const formatted = withHoles ? fillHoles(laidOut, withHoles, scalar) : laidOut;
    if (typeof formatted !== "string") return formatted;
    // YAML reads an action's output by the style of the scalar, and only a block takes any output.
    const needsBlock =
      withHoles && !(scalar.style === "plain" && isPlainAroundHoles(formatted, withHoles));
    const form: ScalarForm = {
      block: needsBlock ? "always" : options.block,
      strips: EDITIONS[options.edition].keepsStripHeader && /^\|\d?-/.test(headerOf(scalar)),
      inline: withHoles && formatted,
    };
    const unmasked = this.file.masked ? { ...scalar, value: this.source } : scalar;
    if (isClean(unmasked, formatted, form)) return undefined;
    if (isShared || !place.pair) return SHARED_ANCHOR;
    if (isInFlow(place)) return spliceQuoted(scalar, formatted);
    if (needsEscapes(formatted)) return CONTROL_CHARACTER;
    if (!staysInline(formatted, form) && this.file.isCoveredByYamllint(scalar))
      return YAMLLINT_COVER;
    const step = this.file.indentStep();
    const splice = spliceExpression(place.pair.key, scalar, formatted, { ...form, step });
    // The later edits re-indent comments below the query. They must not touch a template's action.
    const written = this.file.masked?.template.text ?? text;
    const touchesAction = ({ start, end }: Edit): boolean =>
      text.slice(start - 1, end) !== written.slice(start - 1, end);
    return splice.edits.slice(1).some(touchesAction) ? TEMPLATE_OBSTACLES.continues : splice;
  }
}

function isPlainAroundHoles(formatted: string, { holes }: QueryWithHoles): boolean {
  const bare = holes.reduce((text, hole) => text.replace(hole.text, hole.standIn), formatted);
  return inlineScalar(bare) === bare;
}
