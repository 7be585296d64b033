// Removes the parts of names and messages that differ between users, builds and browser engines.

const MAX_KEY_LENGTH = 1000;
/** Minifiers give out names up to this long. */
const MAX_MINIFIED_LENGTH = 3;

/** One fault in the words of V8, SpiderMonkey and JavaScriptCore. A group, if there is one, holds its subject. */
const ENGINE_MESSAGES = Object.entries({
  'not iterable': [/ is not iterable/, /^can't access property Symbol\.iterator/],
  'property of nothing': [
    /^Cannot (?:read|set) properties of \w+ \((?:reading|setting) '(.*)'\)/,
    /^Cannot (?:read|set|destructure) property '(.*?)' /,
    /^can't access property "?(.*?)"?, /,
    /^(?:undefined|null) is not an object \(evaluating '(.*?)(?: ?=[^=>].*)?'\)/,
  ],
  nothing: [/^(\S+) is (?:undefined|null)$/],
  'not a function': [/^(.+?) is not a function/],
  'not a constructor': [/ is not a constructor/],
  'not defined': [/^(\S+) is not defined$/, /^Can't find variable: (\S+)/],
  'not initialised': [
    /^can(?:no|')t access .* before initialization/i,
    /^Cannot access uninitialized variable/,
  ],
  recursion: [/^Maximum call stack size exceeded/, /^too much recursion/],
  'bad JSON': [/^JSON(?:\.parse:| Parse error)|is not valid JSON$| JSON at position |end of JSON input/],
  'bad URL': [/Invalid URL$|is not a valid URL|cannot be parsed as a URL/],
  'bad date': [/^invalid (?:time value|date)$/i],
  'no answer': [/^(?:Failed to fetch|Load failed|NetworkError when attempting to fetch resource\.)$/],
  'no module': [/dynamically imported module|^Importing a module script failed/],
  'no chunk': [/^Loading chunk \S+ failed/, /^Failed to load chunk /],
  'no style sheet': [/^Unable to preload CSS for /, /^Loading CSS chunk \S+ failed/],
});

/** A number that says which error it is, as in React's `error #418` or Angular's `NG0100`. */
const CODE_OR_WORD =
  /(\b(?:[Ee]rror|[Cc]ode|[Ss]tatus|HTTP):? #?\d{1,4}\b(?![.-]\w)|\b(?:NG|TS)\d{3,5}\b)|[\w.+-]+/g;

/** `42`, a UUID or `ord_8f3k2j9x`, but not `v2` or `oauth2`. */
export function isIdentifier(part: string): boolean {
  return /^\d+$/.test(part) || /\d{3}/.test(part) || (part.length >= 8 && /\d.*\d/.test(part));
}

/** Turbopack names every chunk by a hash of 13 characters, which may hold dots and dashes. */
const TURBOPACK_CHUNK = /\/chunks\/[0-3][\w.~-]{12}\.(js|css)(\?|$)/;

/** Hex digits, or the eight characters of Rollup's base 64 that Nuxt and SvelteKit name their files by. */
const isHashAlone = (stem: string): boolean =>
  /^[\da-f]{8,}$/.test(stem) || (/^[\w-]{8}$/.test(stem) && /[A-Z]/.test(stem));

export const isMinifiedName = (name: string): boolean => name.length <= MAX_MINIFIED_LENGTH;

/** A file's name without its folder, query and build hash. */
export function normalizeFile(url: string): string {
  const name = url
    .slice(0, MAX_KEY_LENGTH)
    .replace(/[?#].*/s, '')
    .replace(/.*\//s, '');
  // An inline script has the address of its page.
  if (!/\.([cm]?[jt]sx?|css|vue|svelte)$/.test(name)) return '';
  const whole = name.replace(/(\.(min|chunk|bundle))*\.\w+$/, '');
  if (isHashAlone(whole) || TURBOPACK_CHUNK.test(url)) return '#';
  const stem = whole.replace(/[.-]([\w-]{8}|[\da-f]{6,}|(?=\w*[A-Z\d])\w{6,})$/, '');
  return isIdentifier(stem) || isHashAlone(stem) ? '#' : stem;
}

/** A function's own name, or nothing if it has none or a minifier may have chosen it. */
export function normalizeFunction(name = ''): string {
  // For a function without a name, V8 strings together the assignments near it, as in `a.s.window.x [as total]`.
  if (/\.[^.\s]*\.[^.\s]* \[as /.test(name.slice(-MAX_KEY_LENGTH))) return '';
  const own = /(?:^|[ ./])([\w$]+)$/.exec(name.slice(-MAX_KEY_LENGTH).replace(/ \[as .*/, ''))?.[1] ?? '';
  return !isMinifiedName(own) && !/^(code|anonymous|eval)$/.test(own) ? own : '';
}

/** `items` of a message that quotes `t.items.length`, or the method's name in V8's `Object.t [as total]`. */
export function keptName(message: string, functionName = ''): string {
  const member = /\.([\w$]+)(?: is (?:undefined|null)$|\.[\w$]+'\)$)/.exec(message.slice(0, MAX_KEY_LENGTH));
  return (member ?? /\[as ([\w$]+)\]$/.exec(functionName.slice(-MAX_KEY_LENGTH)))?.[1] ?? '';
}

export function withoutVariables(message: string): string {
  return message
    .slice(0, MAX_KEY_LENGTH)
    .replace(/\?\S+=\S*/g, '')
    .replace(new RegExp(TURBOPACK_CHUNK, 'g'), '/chunks/#')
    .replace(/[\w.+-]+@[\w-]+\.[\w.-]+/g, '#')
    .replace(CODE_OR_WORD, (word, code?: string) => {
      if (code) return code;
      if (/\.(m?js|css)$/.test(word)) return normalizeFile(word);
      return /^-?\d/.test(word) || isIdentifier(word) ? '#' : word;
    });
}

/** The last member of `t.items.length` or `t[0]`. A short variable alone is the minifier's. */
function subjectOf(expression: string, isProperty: boolean): string {
  const member = /([\w$]+)['"\])]*$/.exec(expression)?.[1] ?? '';
  const isMinified = member.length <= (member === expression ? MAX_MINIFIED_LENGTH : 1);
  return isMinified && !isProperty ? '' : withoutVariables(member);
}

/** If an engine or a bundler wrote this message: what went wrong, and the name of what it went wrong with. */
export function parseEngineMessage(message: string): { fault: string; subject: string } | undefined {
  const text = message.slice(0, MAX_KEY_LENGTH);
  for (const [fault, patterns] of ENGINE_MESSAGES) {
    for (const pattern of patterns) {
      const match = pattern.exec(text);
      if (match) return { fault, subject: subjectOf(match[1] ?? '', fault === 'property of nothing') };
    }
  }
  return undefined;
}

/** The same for one fault, whichever engine worded it and whatever the minifier named its variables. */
export function normalizeMessage(message: string): string {
  const parsed = parseEngineMessage(message);
  return parsed ? `${parsed.fault} ${parsed.subject}`.trim() : withoutVariables(message);
}
