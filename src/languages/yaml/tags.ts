import { refuse } from "./token-cursor.js";

export const STANDARD_TAG_PREFIX = "tag:yaml.org,2002:";

/** Reads the directives above one document, and expands the document's tags with them. */
export class Directives {
  private hasVersion = false;
  /** Maps each handle of a `%TAG` directive, such as `!e!`, to its prefix. */
  private readonly prefixes = new Map<string, string>();

  add(directive: string, offset: number): void {
    const [, handle, prefix = ""] = /^%TAG\s+(!(?:[\w-]*!)?)\s+(\S+)\s*$/.exec(directive) ?? [];
    if (handle && !this.prefixes.has(handle)) this.prefixes.set(handle, prefix);
    else if (!this.hasVersion && /^%YAML\s+0?1\.0?1\s*$/.test(directive)) this.hasVersion = true;
    else refuse(offset, "Prometheus reads only YAML 1.1; remove this line");
  }

  /** Returns a tag's full name, such as `tag:yaml.org,2002:str` for `!!str`. */
  expand(tag: string, offset: number): string {
    if (tag === "!") return tag;
    if (tag.startsWith("!<")) return tag.slice(2, -1);
    const handle = /^![\w-]*!/.exec(tag)?.[0] ?? "!";
    const prefix = this.prefixes.get(handle) ?? { "!": "!", "!!": STANDARD_TAG_PREFIX }[handle];
    try {
      if (prefix && tag !== handle) return prefix + decodeURIComponent(tag.slice(handle.length));
    } catch (error) {
      if (!(error instanceof URIError)) throw error;
    }
    return refuse(offset, 'Prometheus refuses a value that starts with "!"; put it in quotes');
  }
}
