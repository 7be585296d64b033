import type { PageError } from '../../core/replay/page-error.js';
import { MASK, matchesParts } from '../../core/replay/wildcards.js';

/** An error's meaning, independent of the browser's wording. `subject` is absent when the message names none. */
interface ErrorMeaning {
  kind: string;
  subject?: string;
}

const MAX_COMPARED_LENGTH = 1000;
/** A mask, or a logger's placeholder that was left unfilled. */
const UNKNOWN_PART = new RegExp(`${MASK.source}|\\{[\\w.]+\\}`, 'i');

/** Chromium's, Firefox's and Safari's wordings, and React's in both builds. The first that matches counts. */
const WORDINGS: [kind: string, ...patterns: RegExp[]][] = [
  [
    'not iterable',
    /(?<subject>\S+) is not iterable/,
    /is not iterable/,
    /Symbol\.iterator|Spread syntax requires|is not an object \(evaluating '(\[.*\]|.* of .*)'\)/,
  ],
  [
    'no object',
    /Cannot convert undefined or null to object|can't convert (undefined|null) to object/,
    /is not an object \(evaluating 'Object\.\w+\(|Object\.\w+ requires that input parameter not be null/,
  ],
  [
    'missing value',
    /Cannot (?:read|set) properties of (?:undefined|null) \((?:reading|setting) '(?<subject>.*)'\)/,
    /Cannot (?:read|set|destructure) property '(?<subject>.*?)' (?:of|from)/,
    /can't access property "?(?<subject>.*?)"?(?:,| of) /,
    /(?:undefined|null) is not an object \(evaluating '.*\.(?<subject>[\w$]+)'\)/,
    /(?:undefined|null) is not an object|Right side of assignment cannot be destructured|^\S+ is (?:undefined|null)$/,
  ],
  ['not a function', /(?<subject>\S+) is not a function/],
  ['not a constructor', /is not a constructor/],
  ['not defined', /^(?<subject>\S+) is not defined/, /Can't find variable: (?<subject>\S+)/],
  [
    'not initialised',
    /access (?:lexical declaration )?'(?<subject>.*)' before initialization|uninitialized variable/,
  ],
  ['constant', /Assignment to constant variable|invalid assignment to const/],
  [
    'JSON ends early',
    /Unexpected end of JSON input|JSON\.parse: unexpected end of data|JSON Parse error: Unexpected EOF/,
  ],
  [
    'not JSON',
    /is not valid JSON|(?:in|after) JSON at position|^JSON\.parse: |^JSON Parse error/,
    /^The string did not match the expected pattern/,
  ],
  ['circular JSON', /Converting circular structure|cyclic object value|cannot serialize cyclic/],
  [
    'network',
    /^(?:Failed to fetch|Load failed|network error|Error in input stream)$|^NetworkError when attempting/,
  ],
  ['timed out', /^signal timed out|^The operation timed out/],
  [
    'aborted',
    /^signal is aborted|^The (?:operation was|user) aborted|^Fetch is aborted|^The request was aborted/,
  ],
  ['recursion', /Maximum call stack size exceeded|too much recursion/],
  ['bad date', /^invalid (?:time value|date)$|date value is not finite/i],
  ['bad URL', /Invalid URL|is not a valid URL|cannot be parsed as a URL/],
  ['bad escape', /^URI malformed|^malformed URI sequence|^URI error/],
  ['bad length', /^invalid array length|^Array (?:size|length) (?:is not|must be)/i],
  ['empty reduce', /^reduce of empty array/i],
  ['React 31', /React error #31;|Objects are not valid as a React child/],
  ['React 130', /React error #130;|Element type is invalid/],
  ['React 185', /React error #185;|Maximum update depth exceeded/],
  ['React 300', /React error #300;|Rendered fewer hooks than expected/],
  ['React 301', /React error #301;|Too many re-renders/],
  ['React 310', /React error #310;|Rendered more hooks than during/],
  ['React 321', /React error #321;|Invalid hook call/],
  ['React hydration', /React error #4(?:18|23|25);|Hydration failed|does not match server-rendered/],
];

/** The part of an expression that survives minifying: `map` in `t.items.map`, and nothing in `t`. */
function stableName(kind: string, expression?: string): string | undefined {
  if (kind === 'missing value') return expression;
  const name = /[\w$]+$/.exec(expression ?? '')?.[0];
  const isMember = expression?.includes('.');
  return name && (isMember || name.length > 2) && !/^(undefined|null|object)$/.test(name) ? name : undefined;
}

function meaningOf(message: string): ErrorMeaning | undefined {
  for (const [kind, ...patterns] of WORDINGS) {
    const match = patterns.map((pattern) => pattern.exec(message)).find(Boolean);
    if (match) return { kind, subject: stableName(kind, match.groups?.subject) };
  }
  return undefined;
}

/** Removes what differs between runs and builds: origins, hashes in file names, times and ids. */
function normalized(message: string): string {
  return message
    .replace(/\b(?:http|ws)s?:\/\/[^/\s"']+/g, '')
    .replace(/[.-][\w-]{8,}(?=\.(?:m?js|css)\b)/g, '')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\d{10,}|[\d.]+ ?ms\b/gi, '#')
    .replace(/\b(?=[a-z]*\d+[a-z]+\d)[a-z\d]{8,}\b/gi, '#');
}

/** `placeholders` were typed in the place of text that the report does not have, and that its message may quote. */
function isSameText(recorded: string, seen: string, placeholders: string[]): boolean {
  const [expected = '', actual = ''] = [recorded, seen].map((text) => text.slice(0, MAX_COMPARED_LENGTH));
  if (matchesParts(normalized(expected).split(UNKNOWN_PART), normalized(actual))) return true;
  const quoted = placeholders.find((text) => text.length > 2 && actual.includes(text));
  if (quoted && actual !== quoted && matchesParts(normalized(actual).split(quoted), normalized(expected)))
    return true;
  const [before, now] = [meaningOf(expected), meaningOf(actual)];
  if (!before || before.kind !== now?.kind) return false;
  return !before.subject || !now.subject || before.subject === now.subject;
}

/** The text of a logged message before the error in it. */
const messagePrefix = ({ message, error }: PageError) => message.split(`${error?.name}: `)[0]!.trim();

/** Whether the error that a run saw is the recorded one, in another build and perhaps another engine. */
export function isSameError(recorded: PageError, seen: PageError, placeholders: string[] = []): boolean {
  // An error that is now caught and logged counts as fixed. The reverse does not: Vue logs in production what it
  // throws in development.
  if (seen.source !== recorded.source && !(recorded.source === 'console' && seen.source === 'error'))
    return false;
  if (!recorded.error || !seen.error) return isSameText(recorded.message, seen.message, placeholders);
  // React's development build adds words of its own to an error that production logs bare.
  const words = seen.source === 'error' ? '' : messagePrefix(recorded);
  return (
    (!words || isSameText(words, messagePrefix(seen), placeholders)) &&
    isSameText(recorded.error.message, seen.error.message, placeholders)
  );
}
