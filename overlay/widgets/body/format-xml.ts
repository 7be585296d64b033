/** Indentation stops growing here, so that unclosed tags cannot make the text quadratic in size. */
const MAX_INDENT_LEVELS = 32;

// DOMParser is no option: Trusted Types forbid it, and it rejects the broken documents most worth reading.
const TOKEN = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<(?:[^<>"']|"[^<"]*"|'[^<']*')*>|<?[^<]+|</gs;
const OPENING_TAG = /^<[^!?/](?:.*[^/])?>$/s;
const HTML_VOID_TAG = /^<(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)[\s>]/i;

/** One element on each line, indented. Only white space between tags changes. */
export function formatXml(text: string, isHtml = false): string {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => token.trim());
  const isClosing = (index: number) => tokens[index]?.startsWith('</');
  const lines: string[] = [];
  let depth = 0;
  for (let index = 0; index < tokens.length; index++) {
    let line = tokens[index]!.trim();
    let opens = OPENING_TAG.test(line) && !(isHtml && HTML_VOID_TAG.test(line));
    if (isClosing(index)) depth = Math.max(depth - 1, 0);
    // An element that holds only text stays on one line.
    const hasText = /^([^<]|<!\[)/.test(tokens[index + 1] ?? '');
    if (opens && isClosing(index + (hasText ? 2 : 1))) {
      const taken = hasText ? 2 : 1;
      line += tokens.slice(index + 1, index + 1 + taken).join('');
      index += taken;
      opens = false;
    }
    lines.push('  '.repeat(Math.min(depth, MAX_INDENT_LEVELS)) + line);
    if (opens) depth++;
  }
  return lines.join('\n');
}
