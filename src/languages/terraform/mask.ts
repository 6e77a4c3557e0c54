const STRING_OR_COMMENT = /"|<<-?([\w-]+)\r?\n|(?:#|\/\/).*|\/\*[^]*?(?:\*\/|$)/g;

/** Overwrites each string and heredoc with a token of the same length that `terraform.ohm` can match. */
export function maskTemplates(source: string): string {
  let masked = "";
  const openers = new RegExp(STRING_OR_COMMENT);
  for (let found = openers.exec(source); found; found = openers.exec(source)) {
    const { 0: opener, 1: closingWord, index: start } = found;
    if (opener !== '"' && closingWord === undefined) continue;
    const end = closingWord
      ? endOfHeredoc(source, openers.lastIndex, closingWord)
      : endOfString(source, start);
    if (end < 0) break;
    masked += `${source.slice(masked.length, start)}${"`".repeat(end - start - 1)}'`;
    openers.lastIndex = end;
  }
  return masked + source.slice(masked.length);
}

function endOfHeredoc(source: string, from: number, closingWord: string): number {
  const closingLine = new RegExp(`^[ \\t]*${closingWord}(?=[ \\t]*$)`, "gm");
  closingLine.lastIndex = from;
  return closingLine.test(source) ? closingLine.lastIndex : -1;
}

/** Returns the offset after a quoted string, whose `${…}` may hold more strings, or -1 if it has no end. */
function endOfString(source: string, start: number): number {
  const closers = ['"'];
  const marks = /\\.|\$\$\{|%%\{|[$%]\{|["{}]/g;
  marks.lastIndex = start + 1;
  for (let found = marks.exec(source); found; found = marks.exec(source)) {
    const [mark] = found;
    const isInString = closers.at(-1) === '"';
    if (mark === closers.at(-1)) closers.pop();
    else if (mark === '"') closers.push('"');
    else if (mark === "${" || mark === "%{" || (mark === "{" && !isInString)) closers.push("}");
    if (closers.length === 0) return marks.lastIndex;
  }
  return -1;
}
