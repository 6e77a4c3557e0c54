// Prettier asks for these before it lets us see its own YAML parser, so they cannot be delegated.

const firstComment = (text: string): string | undefined => /^\s*#(.*)/.exec(text)?.[1]?.trim();

export const pragmas = {
  hasPragma: (text: string): boolean => /^@(?:format|prettier)$/.test(firstComment(text) ?? ""),
  hasIgnorePragma: (text: string): boolean =>
    /^@no(?:format|prettier)$/.test(firstComment(text) ?? ""),
};

export const insertPragma = (text: string): string => `# @format\n\n${text}`;
