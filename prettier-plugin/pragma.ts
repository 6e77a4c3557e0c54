// Prettier checks for pragmas such as `# @format` before this plugin can reach Prettier's own YAML
// parser, so the plugin needs its own functions for them.

const firstComment = (text: string): string | undefined => /^\s*#(.*)/.exec(text)?.[1]?.trim();

export const pragmas = {
  hasPragma: (text: string): boolean => /^@(?:format|prettier)$/.test(firstComment(text) ?? ""),
  hasIgnorePragma: (text: string): boolean =>
    /^@no(?:format|prettier)$/.test(firstComment(text) ?? ""),
};

export const insertPragma = (text: string): string => `# @format\n\n${text}`;
