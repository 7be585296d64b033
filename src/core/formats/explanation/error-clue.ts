/** What an error says about the value that the code did not expect. */
export type Clue =
  /** `path` is the names that led to the value, as far as they are known. `member` is what the code wanted of it. */
  | { kind: 'null' | 'undefined' | 'wrong-type'; path?: string[]; member?: string }
  | { kind: 'not-json' }
  | { kind: 'bad-date' }
  | { kind: 'quoted'; texts: string[] };

const MAX_TEXT_LENGTH = 500;

/** Chromium's wording, then Firefox's and Safari's. */
const EMPTY_VALUE = [
  /Cannot (?:read|set) properties of (?<value>null|undefined) \((?:reading|setting) '(?<member>[^']+)'/,
  /Cannot destructure property '(?<member>[^']+)' of '(?<owner>[^']+)' as it is (?<value>null|undefined)/,
  /can't access property "(?<member>[^"]+)", (?<owner>\S+) is (?<value>null|undefined)/,
  /^(?<owner>\S+) is (?<value>null|undefined)$/,
  /(?<value>null|undefined) is not an object \(evaluating '(?<owner>[^']+)\.(?<member>[\w$]+)'/,
];
const WRONG_TYPE = [/^(?<owner>\S+)\.(?<member>[\w$]+) is not a function/, /^(?<owner>\S+) is not iterable/];
const NOT_JSON = /is not valid JSON|JSON\.parse|JSON Parse error|of JSON input|JSON at position/;
const BAD_DATE = /^Invalid (time value|date)/i;
const BAD_PATTERN = /^Invalid regular expression: \/(.+)\/[a-z]*: /;
const QUOTED = /["'“`]([^"'”`]{3,80})["'”`]|: ([\w-]{3,80})$/g;

const groupsOf = (patterns: RegExp[], message: string) =>
  patterns.map((pattern) => pattern.exec(message)?.groups).find(Boolean);

/** `post.tags[0]` gives post, tags and 0. The result of a call has no name, and gives an empty list. */
function namesIn(expression: string): string[] {
  return /[\w$.?![\]]*$/.exec(expression)![0].match(/[\w$]+/g) ?? [];
}

/** Chromium does not name the value, but the line that threw does. */
function namesBefore(member: string, line: string): string[] | undefined {
  const at = line.split(/\.([\w$]+)/).findIndex((part, index) => index % 2 === 1 && part === member);
  if (at < 0) return undefined;
  const before = line
    .split(/(\.[\w$]+)/)
    .slice(0, at)
    .join('');
  return before.trim() ? namesIn(before) : undefined;
}

/** `sourceLine` is the line that threw, where a source map gave it. */
export function clueIn(fullMessage: string, sourceLine = ''): Clue {
  const message = fullMessage.slice(0, MAX_TEXT_LENGTH);
  const empty = groupsOf(EMPTY_VALUE, message);
  const groups = empty ?? groupsOf(WRONG_TYPE, message);
  if (groups) {
    const { value, owner, member } = groups;
    const fromSource = member ? namesBefore(member, sourceLine.slice(0, MAX_TEXT_LENGTH)) : undefined;
    const path = fromSource ?? (owner ? namesIn(owner) : undefined);
    if (empty) return { kind: value === 'null' ? 'null' : 'undefined', path, member };
    return { kind: 'wrong-type', path, member: member ?? 'forEach' };
  }
  if (NOT_JSON.test(message)) return { kind: 'not-json' };
  if (BAD_DATE.test(message)) return { kind: 'bad-date' };
  const [, pattern] = BAD_PATTERN.exec(message) ?? [];
  if (pattern) return { kind: 'quoted', texts: [pattern] };
  return { kind: 'quoted', texts: [...message.matchAll(QUOTED)].map(([, quoted, last]) => quoted ?? last!) };
}
