// Reads original sources by their punctuation alone, as they may be TypeScript, JSX, Vue or Svelte.

const MAX_LINES_BACK = 2000;
const MAX_CHARACTERS_BACK = 100_000;
const MAX_HEAD_LENGTH = 300;
const MAX_STATEMENT_LENGTH = 1000;

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\\n])*\1/g;
const CONTINUES = /^\s*(\??\.|[?:+*)\]]|&&|\|\|)/;
const IS_CONTINUED = /([=(+*?:,[]|&&|\|\|)\s*$/;
const KEYWORD = /^(if|for|await|while|switch|catch|with)$/;
/** `name =`, `name: Type =` or `name:`, at the end. */
const ASSIGNED = /(?:([\w$]+)\s*(?::[^=;(){}\n]+)?=|([\w$]+)\s*:)\s*(?:async\s*)?$/;

const withoutText = (code: string) => code.replace(COMMENT_OR_STRING, '""');

export const wordsOf = (code: string): string[] => code.match(/[\p{L}\p{N}_$]+/gu) ?? [];

/** Whether a line break at `index` ends a statement. */
const endsStatement = (code: string, index: number) =>
  !IS_CONTINUED.test(code.slice(Math.max(0, index - MAX_HEAD_LENGTH), index)) &&
  !CONTINUES.test(code.slice(index, index + MAX_HEAD_LENGTH));

/** An arrow's body or a member's value ends, some time after `from`, with the comma or bracket of the list that it is in. */
function untilListGoesOn(code: string, from: number): string {
  let depth = 0;
  for (const { 0: mark, index } of code.matchAll(/[()[\],]/g)) {
    if ('(['.includes(mark)) depth++;
    else if (!depth && index >= from) return code.slice(0, index);
    else if (depth && mark !== ',') depth--;
  }
  return code;
}

/**
 * The statement at an index of a source, as far as the nearest brace or arrow, and the index at which it starts.
 * Engines point at different parts of a statement, and formatters break it over different lines.
 */
export function statementAt(source: string, index: number): { text: string; start: number } {
  const from = source.lastIndexOf('\n', Math.max(0, index - MAX_STATEMENT_LENGTH)) + 1;
  const base = Math.max(from, index - 2 * MAX_STATEMENT_LENGTH);
  const around = source.slice(base, index + MAX_STATEMENT_LENGTH);
  const code = around.replace(COMMENT_OR_STRING, (text) =>
    (text.startsWith('/') ? ' ' : '_').repeat(text.length),
  );
  const at = index - base + Math.max(0, code.slice(index - base).search(/[^ \t]/));
  const boundaries = [...code.matchAll(/[;{}\n]|=>/g)].filter(
    (match) => match[0] !== '\n' || endsStatement(code, match.index),
  );
  const before = boundaries.findLast((match) => match.index < at);
  const opening = before ? before.index + before[0].length : 0;
  const inner = untilListGoesOn(
    code.slice(opening, boundaries.find((match) => match.index >= at)?.index),
    at - opening,
  );
  const start = opening + inner.length - inner.trimStart().length;
  return { text: around.slice(start, start + inner.trim().length), start: base + start };
}

/** The index of a position in a source. Lines count from 1, and columns from 0. */
export function indexAt(source: string, line: number, column: number): number {
  return source.split('\n', line - 1).reduce((sum, text) => sum + text.length + 1, column);
}

/** What stands before the parameter list, and any return type, with which `code` ends. */
function beforeParameters(code: string): string | undefined {
  const ending = /\)\s*(:[^();=]+)?$/.exec(code.slice(-MAX_HEAD_LENGTH));
  if (!ending) return undefined;
  for (let index = code.length - ending[0].length, depth = 0; index >= 0; index--) {
    if (code[index] === ')') depth++;
    else if (code[index] === '(') depth--;
    if (!depth) return code.slice(Math.max(0, index - MAX_HEAD_LENGTH), index).replace(/<[^<>]*>$/, '');
  }
  return undefined;
}

function assignedName(head: string): string {
  const [, variable, member] = ASSIGNED.exec(head) ?? [];
  return variable ?? member ?? '';
}

const arrowName = (code: string) =>
  assignedName(beforeParameters(code) ?? code.slice(-MAX_HEAD_LENGTH).replace(/[\w$]+\s*$/, ''));

/** The name of the function whose body opens after `code`: empty if it has none, undefined for any other block. */
function blockName(code: string): string | undefined {
  if (code.endsWith('=>')) return arrowName(code.slice(0, -2));
  const head = beforeParameters(code);
  const [ending, name] = /([\w$]+)[\s*]*$/.exec(head ?? '') ?? [];
  if (!head || !ending || !name || KEYWORD.test(name)) return undefined;
  return name === 'function' ? assignedName(head.slice(0, -ending.length)) : name;
}

/** The name of the function around a position, if it has one. A map names only what is called there. */
export function functionAt(lines: string[], line: number, column: number): string | undefined {
  const before = [
    ...lines.slice(Math.max(0, line - MAX_LINES_BACK), line - 1),
    lines[line - 1]?.slice(0, column),
  ];
  const code = withoutText(before.join('\n').slice(-MAX_CHARACTERS_BACK));
  let depth = 0;
  // Until then, an arrow on the way back has the position in its body.
  let hasLeftExpression = false;
  for (let index = code.length - 1; index >= 0; index--) {
    const character = code[index]!;
    if (')]}'.includes(character)) depth++;
    else if (depth) depth -= Number('([{'.includes(character));
    else if ('([{'.includes(character)) {
      const name = character === '{' ? blockName(code.slice(0, index).trimEnd()) : undefined;
      if (name !== undefined) return name || undefined;
      hasLeftExpression = false;
    } else if (character === ';' || character === ',') hasLeftExpression = true;
    else if (character === '\n')
      hasLeftExpression ||=
        /[\w)\]}"]\r?$/.test(code.slice(index - 2, index)) && !CONTINUES.test(code.slice(index, index + 80));
    else if (!hasLeftExpression && code.startsWith('=>', index))
      return arrowName(code.slice(0, index)) || undefined;
  }
  return undefined;
}
