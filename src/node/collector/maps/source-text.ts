// Reads original sources by their punctuation alone, as they may be TypeScript, JSX, Vue or Svelte.

const MAX_LINES_BACK = 2000;
const MAX_CHARACTERS_BACK = 100_000;
const MAX_HEAD_LENGTH = 300;
const MAX_STATEMENT_LINES = 20;

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\\n])*\1/g;
const CONTINUES = /^\s*(\??\.|[?:+*)\]]|&&|\|\|)/;
const IS_CONTINUED = /([=(+?[]|&&|\|\|)\s*$/;
const KEYWORD = /^(if|for|await|while|switch|catch|with)$/;
/** `name =`, `name: Type =` or `name:`, at the end. */
const ASSIGNED = /(?:([\w$]+)\s*(?::[^=;(){}\n]+)?=|([\w$]+)\s*:)\s*(?:async\s*)?$/;

const withoutText = (code: string) => code.replace(COMMENT_OR_STRING, '""');

/** The first line of the statement at `line`. Engines point at different lines of a long one. */
export function statementAt(lines: string[], line: number): string {
  let first = line - 1;
  const code = (index: number) => withoutText((lines[index] ?? '').slice(0, MAX_HEAD_LENGTH));
  while (
    first > 0 &&
    line - first < MAX_STATEMENT_LINES &&
    (CONTINUES.test(code(first)) || IS_CONTINUED.test(code(first - 1)))
  )
    first--;
  return (lines[first] ?? '')
    .trim()
    .slice(0, MAX_HEAD_LENGTH)
    .replace(/\s+\/\/.*|\s/g, '');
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
