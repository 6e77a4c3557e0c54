import { SourceError } from "../../../text/diagnostic.js";
import { addTo } from "../../../text/lists.js";
import type { RuleData } from "../rule-data.js";
import type { Value } from "../value.js";
import type { Call } from "./call.js";
import { DATA_FUNCTIONS } from "./data-functions.js";
import { readFile } from "./helmfile.js";
import { Interpreter, type Runtime } from "./interpreter.js";
import { UnsafeUseFound, type ChartFile, type HelmValue, type Place, type Text } from "./model.js";
import { checkPositions } from "./positions.js";
import { Scope } from "./scope.js";
import { TemplateSource, type Definition } from "./templates.js";
import { printed, TEXT_FUNCTIONS } from "./text-functions.js";
import {
  choice,
  optionsOf,
  patternOf,
  piecesOf,
  sizeOf,
  textHoldsRules,
  UNKNOWN_TEXT,
} from "./text.js";
import {
  ABSENT,
  constantOf,
  fromText,
  holdsRules,
  reachableFrom,
  stringsOf,
  UNKNOWN,
} from "./values.js";

const MAX_CALLS = 300_000;
const MAX_INCLUDE_DEPTH = 40;
const MAX_TEXT_SIZE = 50_000;
/** A text without rules is remembered up to this size, which is enough for a name or a separator. */
const MAX_PLAIN_TEXT_SIZE = 24;

/** The inputs of one analysis: a chart with its subcharts, and the rule file. */
export interface RenderSettings {
  readonly rules: RuleData;
  readonly hasComments: boolean;
  /** Helm names a file's template like `shop/templates/rules.yaml`. */
  readonly templates: readonly { readonly name: string; readonly source: TemplateSource }[];
  /** The strings of the values that hold actions. Any of them can be what `tpl` is given. */
  readonly templateStrings: () => readonly string[];
  /** A template that cannot be parsed matters only if it has one of these words. */
  readonly keywords: readonly string[];
  /** Returns true for data that is not known to be meant for this chart, until a template selects it. */
  readonly isUnclaimed: (data: Value) => boolean;
}

/** Follows rules through the templates of one release. Throws `UnsafeUseFound` at an unsafe use. */
export class Renderer implements Runtime {
  readonly rules: RuleData;
  changes = 0;
  private calls = 0;
  private depth = 0;
  private readonly definitions = new Map<string, Definition[]>();
  private readonly sourcesForTpl = new Map<string, TemplateSource>();
  /** The output of each body for each context. An entry holds until a collection changes. */
  private outputs = new Map<Definition["body"], Map<HelmValue, Text>>();

  constructor(private readonly settings: RenderSettings) {
    this.rules = settings.rules;
    for (const { source } of settings.templates) this.define(source);
  }

  /** Checks a template whose output is a manifest. */
  checkManifest(source: TemplateSource, context: HelmValue): void {
    this.check(this.renderSource(source, context));
  }

  callOf(name: string, args: readonly HelmValue[], place: Place): Call {
    return {
      args,
      place,
      refuse() {
        throw new UnsafeUseFound(
          place,
          `passes the rules to ${name}, which could depend on their layout`,
        );
      },
      // Values that may be for another chart are not held against this one.
      print: (value) =>
        this.reachesRules(value) || !holdsRules(value) ? printed(value, place) : UNKNOWN_TEXT,
      checkPositions: this.check,
      onChange: () => {
        this.changes++;
        this.outputs = new Map();
      },
    };
  }

  callFunction(name: string, args: readonly HelmValue[], place: Place): HelmValue {
    const call = this.callOf(name, args, place);
    // Sprig's `mustToJson` differs from `toJson` only in how it fails.
    const plainName = name.replace(/^must(.)/, (_, letter: string) => letter.toLowerCase());
    const model = DATA_FUNCTIONS.get(plainName) ?? TEXT_FUNCTIONS.get(plainName);
    let result = model?.(call);
    if (name === "readFile") result = readFile(call, this.rules);
    if (name === "include" || name === "tpl") {
      if (++this.depth > MAX_INCLUDE_DEPTH) throw tooComplex(place);
      result = name === "tpl" ? this.expand(call) : this.include(call);
      this.depth--;
    }

    const isTooLarge = result?.texts.some((text) => sizeOf(text) > MAX_TEXT_SIZE);
    if (++this.calls > MAX_CALLS || isTooLarge) throw tooComplex(place);
    if (result) return result;
    // `fail` ends the rendering, whatever its message is.
    if (name !== "fail" && args.some((each) => this.reachesRules(each))) call.refuse();
    const sources = args.flatMap(({ texts }) => texts.flatMap(sourcesOf));
    return sources.length > 0 ? { ...UNKNOWN, texts: [{ kind: "unknown", sources }] } : UNKNOWN;
  }

  private readonly check = (text: Text): void => {
    if (textHoldsRules(text)) checkPositions(text, this.settings.hasComments);
  };

  private reachesRules(value: HelmValue): boolean {
    const isRuleFile = ({ path }: ChartFile): boolean => path === this.rules.path;
    return (
      holdsRules(value, this.settings.isUnclaimed) ||
      [...reachableFrom(value)].some(({ files }) => files.some(isRuleFile))
    );
  }

  private define(source: TemplateSource): void {
    for (const definition of source.definitions())
      addTo(this.definitions, definition.name, definition);
  }

  private include({ args: [name = ABSENT, context = ABSENT], place, print }: Call): HelmValue {
    const constant = constantOf(name);
    const pattern = constant === undefined && new RegExp(`^${patternOf(print(name))}$`);
    const matches = (each: string): boolean => (pattern ? pattern.test(each) : each === constant);
    const names =
      constant === undefined ? [...this.definitions.keys()].filter(matches) : [constant];
    const definitions = names.flatMap((each) => this.definitions.get(each) ?? []);
    // A whole file can be included by its path, as checksum annotations do.
    const files =
      definitions.length > 0 ? [] : this.settings.templates.filter((each) => matches(each.name));

    const outputs = [
      ...definitions.map((definition) => this.renderBody(definition, context)),
      ...files.map((file) => this.renderSource(file.source, context)),
    ];
    if (outputs.length > 0) return fromText(choice(outputs));
    if (!this.reachesRules(context)) return UNKNOWN;
    const helper = constant === undefined ? "a helper" : `the helper "${constant}"`;
    throw new UnsafeUseFound(place, `passes the rules to ${helper}, which was not found`);
  }

  /** Models `tpl`, which keeps rules whole, but also runs whatever actions its text has. */
  private expand({
    args: [input = ABSENT, context = ABSENT],
    place,
    print,
    refuse,
  }: Call): HelmValue {
    const outputsOf = (option: Text): Text[] => {
      if (option.kind === "literal") return [this.renderString(option.text, context, place)];
      const outputs = sourcesOf(option).map((file) =>
        this.renderString(file.read(), context, file),
      );
      if (option.kind === "unknown" && outputs.length > 0) return outputs;
      if (!holdsRules(context) && !this.reachesRules(context))
        return [option, ...outputs.filter(textHoldsRules)];

      // A text that the template puts together cannot be parsed, so its actions must not name rules.
      const namesRules = (piece: Text): boolean =>
        piece.kind === "literal" && piece.text.includes("{{") && this.hasKeyword(piece.text);
      if (piecesOf(option).some(namesRules)) refuse();
      for (const text of this.settings.templateStrings())
        outputs.push(this.renderString(text, context, place));
      return [option, ...outputs.filter(textHoldsRules)];
    };

    // Helm refuses a list or a mapping here, whatever the layout of its queries is.
    const strings = stringsOf(input);
    const options = optionsOf(
      print({ ...strings, isUnknown: input.isUnknown, hasBuriedRules: false }),
    );
    if (!holdsRules(strings)) return fromText(choice(options.flatMap(outputsOf)));
    // Actions inside the rules write into the rules' own text, so their output is checked by itself.
    for (const output of options.flatMap(outputsOf))
      if (!options.includes(output)) this.check(output);
    return strings;
  }

  /** Runs a text that `tpl` was given. It comes from a file, or else from the call at this place. */
  private renderString(text: string, context: HelmValue, origin: ChartFile | Place): Text {
    if (!text.includes("{{")) return UNKNOWN_TEXT;
    let source = this.sourcesForTpl.get(text);
    if (!source) {
      source =
        "path" in origin
          ? new TemplateSource(origin.path, text)
          : new TemplateSource(origin.template, text, origin);
      this.sourcesForTpl.set(text, source);
      this.define(source);
    }
    return this.renderSource(source, context);
  }

  private hasKeyword(text: string): boolean {
    return this.settings.keywords.some((word) => text.includes(word));
  }

  private renderSource(source: TemplateSource, context: HelmValue): Text {
    const body = source.parse();
    if (!(body instanceof SourceError))
      return this.renderBody({ name: source.path, body, source }, context);
    if (source.path === this.rules.path || !this.hasKeyword(source.text)) return UNKNOWN_TEXT;
    const reason = `may read the rules, and cannot be parsed: ${body.message}`;
    throw new UnsafeUseFound(source.placeAt(body.at.start), reason);
  }

  private renderBody({ body, source }: Definition, context: HelmValue): Text {
    const byContext = this.outputs.get(body) ?? new Map<HelmValue, Text>();
    this.outputs.set(body, byContext);
    const known = byContext.get(context);
    if (known) return known;
    // A helper that calls itself with the same context finds this entry, which ends the recursion.
    byContext.set(context, UNKNOWN_TEXT);
    const text = new Interpreter(this, source).render(body, new Scope(context));
    const isWorthKeeping = textHoldsRules(text) || sizeOf(text) <= MAX_PLAIN_TEXT_SIZE;
    const output: Text = isWorthKeeping ? text : { kind: "unknown", sources: [] };
    byContext.set(context, output);
    return output;
  }
}

const sourcesOf = (text: Text): ChartFile[] =>
  piecesOf(text).flatMap((piece) => (piece.kind === "unknown" ? piece.sources : []));

const tooComplex = (place: Place): UnsafeUseFound =>
  new UnsafeUseFound(place, "may read the rules, and is too complex to follow");
