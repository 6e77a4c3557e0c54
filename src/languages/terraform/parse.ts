import * as grammar from "../../generated/terraform.js";
import { attempt, SourceError, spanAt } from "../../text/diagnostic.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { parseTemplate } from "../actions/parse.js";
import type { Action } from "../actions/tree.js";
import { tooDeep } from "../go-template/nest.js";
import type { Failure } from "../ohm/matcher.js";
import type { Language, Word } from "../ohm/parse.js";
import { builders } from "./build-tree.js";
import { maskTemplates } from "./mask.js";
import type { Expr, Item, Part, Template } from "./tree.js";

type Builders = typeof builders & { Template: (word: Word) => Expr };

/** Parses a `.tf` or `.tfvars` file. Throws a `SourceError` for bad syntax. */
export const parseTerraform = (source: string): Item[] =>
  grammar.parse("Body", maskTemplates(source), languageFor(source, 0, 0));

/** Parses a file that `templatefile` renders. Throws a `SourceError` for bad syntax. */
export const parseTemplateFile = (text: string): Template => templateOf(text, "file", 0, 0);

/** `code` starts at the offset `origin` of its file, inside `depth` templates. */
function languageFor(code: string, origin: number, depth: number): Language<Builders, Word> {
  return {
    builders: { ...builders, Template: (word) => readTemplate(word, depth + 1) },
    makeToken(start: number, end: number): Word {
      return { text: code.slice(start, end), start: origin + start, end: origin + end };
    },
    syntaxError: ({ offset }: Failure) =>
      new SourceError("this is not valid Terraform", spanAt(origin + offset, 1)),
    tooDeep: () => tooDeep(spanAt(origin, 1)),
  };
}

function readTemplate(word: Word, depth: number): Template {
  const { text, start } = word;
  if (depth > MAX_DEPTH) throw tooDeep(word);
  if (text.startsWith('"')) return templateOf(text.slice(1, -1), "quoted", start + 1, depth);
  const firstLine = text.indexOf("\n") + 1;
  const lines = text.slice(firstLine, text.lastIndexOf("\n") + 1);
  const form = text.startsWith("<<-") ? "indented heredoc" : "heredoc";
  return templateOf(lines, form, start + firstLine, depth);
}

function templateOf(text: string, form: Template["form"], start: number, depth: number): Template {
  const template = attempt(() => parseTemplate(text, "terraform"));
  if (template instanceof SourceError)
    throw new SourceError(template.message, spanAt(start + template.at.start, 1));
  const parts: Part[] = [];
  const openBodies = [parts];
  for (const action of template.actions) {
    if (action.role === "close") openBodies.pop();
    if (action.role === "close" || action.role === "else") continue;
    const part = partOf(action, start, depth);
    openBodies.at(-1)?.push(part);
    if (part.kind !== "output") openBodies.push(part.body);
  }
  return { kind: "template", text, form, parts, start, end: start + text.length };
}

function partOf(action: Action, templateStart: number, depth: number): Part {
  const { start, end, keyword } = action;
  const code = keyword === "if" ? action.code.slice(keyword.length) : action.code;
  const language = languageFor(code, templateStart + start + action.text.indexOf(code), depth);
  const masked = maskTemplates(code);
  if (keyword === "for")
    return { kind: "for", loop: grammar.parse("Loop", masked, language), body: [], start, end };
  const value = grammar.parse("Expr", masked, language);
  if (keyword === "if") return { kind: "if", condition: value, body: [], start, end };
  return { kind: "output", value, start, end };
}
