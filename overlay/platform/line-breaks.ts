/** A text as a text area holds it. */
export const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n');

/** Applies to `original` the edit that made `typed` of it in a text area, which turns every CRLF into LF. */
export function keepLineBreaks(original: string, typed: string): string {
  if (!original.includes('\r')) return typed;
  const characters = original.match(/\r\n|[^]/g)!;
  const shown = withLineFeeds(original);
  const shared = Math.min(shown.length, typed.length);
  let head = 0;
  while (head < shared && shown[head] === typed[head]) head++;
  let tail = 0;
  while (tail < shared - head && shown[shown.length - 1 - tail] === typed[typed.length - 1 - tail]) tail++;
  const inserted = typed.slice(head, typed.length - tail).replaceAll('\n', /\r\n?|\n/.exec(original)![0]);
  return characters.slice(0, head).join('') + inserted + characters.slice(shown.length - tail).join('');
}
