import type { Page } from 'playwright-core';
import { parseRequest, textOfBody, type PageRequest } from '../../core/replay/parsed-request.js';
import type { RecordedRequest } from '../../core/replay/recording.js';
import type { Scenario } from '../../core/replay/scenario.js';
import type { Findings } from './findings.js';

/**
 * A guessed input is a deviation until a request confirms it. A request does so if it carries the guess and matches
 * the recording, because the page then goes on with the response that the user got.
 */
export interface Guesses {
  /** Call it for each fill. It ignores a value that is known. */
  typed(field: string, value: string, kind: string): void;
  /** For input that cannot be found in a request, such as a file. Any recorded write confirms it. */
  supplied(description: string): void;
  /** The page repeated a recorded request, or went to a page that the user was on. */
  repeated(request: PageRequest, recorded?: RecordedRequest): void;
  /** A form with this body was posted, and led where it led the user. */
  posted(body: string): void;
}

interface Guess {
  field?: string;
  value?: string;
  isPassword?: boolean;
  /** The name of the parameter that carried it. Empty if it had none. */
  sentAs?: string;
  isConfirmed?: boolean;
}

/** A shorter placeholder would be found in a request by chance. */
const MIN_PLACEHOLDER_LENGTH = 3;
/** A shorter string in a page's code is more likely a coincidence than the source of a value. */
const MIN_LITERAL_LENGTH = 4;

/** Pages change the case of what is typed, and remove spaces from numbers. */
const simplified = (text: string) => text.toLowerCase().replace(/[^\p{L}\d]/gu, '') || text;
const escaped = (text: string) => text.replace(/[^\w\s]/g, '\\$&');

/** Whether the code holds the value as a constant, in which case the page sends it whatever is typed. */
function hasConstant(code: string, name: string, value: string): boolean {
  const text = escaped(value.trim());
  // A short name is also the name of many variables, so it counts only in a query string.
  const asMember = name.length > 2 ? `|\\b${escaped(name)}["']?\\s*[:,]\\s*["'\`]?` : '';
  const asParameter = `(?:${name ? `[?&"'\`]${escaped(name)}=${asMember}` : '/'})${text}(?![\\w-])`;
  const isDistinct = value.length >= MIN_LITERAL_LENGTH;
  return new RegExp(isDistinct ? `${asParameter}|["'\`=]${text}["'\`&]` : asParameter).test(code);
}

export function trackGuesses(page: Page, scenario: Scenario, findings: Findings): Guesses {
  const { guesses: values = [], standIns: placeholders = [], requests } = scenario;
  const guesses: Guess[] = [];
  const sources: Promise<string>[] = [];
  if (values.some((value) => !placeholders.includes(value))) {
    page.on('response', (response) => {
      const type = response.request().resourceType();
      // A redirect has no body.
      if (type === 'document' || type === 'script') sources.push(response.text().catch(() => ''));
    });
  }

  async function isOpen({ value = '', sentAs, isConfirmed }: Guess, sourceCount: number): Promise<boolean> {
    if (isConfirmed || sentAs === undefined) return !isConfirmed;
    const first = requests.findIndex((one) => (one.url + textOfBody(one.requestBody)).includes(value));
    const received = requests
      .slice(0, Math.max(first, 0))
      .map(({ responseBody }) => textOfBody(responseBody));
    const code = await Promise.all(sources.slice(0, sourceCount));
    return [...received, ...code].some((text) => hasConstant(text, sentAs, value));
  }

  return {
    typed(field, value, kind) {
      const last = guesses.at(-1);
      // The user went on typing in the same field, so only the later text matters.
      if (last?.field === field && kind !== 'editor') last.isConfirmed = true;
      if (!values.includes(value)) return;
      const isPassword = kind === 'password';
      const guess: Guess = { field, value, isPassword };
      const sourceCount = sources.length;
      guesses.push(guess);
      findings.addDeviation({
        cause: isPassword ? 'the password was a guess' : `the value ${JSON.stringify(value)} was a guess`,
        remedy: isPassword ? 'password' : 'value',
        counts: () => isOpen(guess, sourceCount),
      });
    },
    supplied(description) {
      const guess: Guess = {};
      guesses.push(guess);
      findings.addDeviation({
        cause: `${description} was a guess`,
        remedy: 'none',
        counts: () => !guess.isConfirmed,
      });
    },
    repeated(request, recorded) {
      const open = guesses.filter(({ isConfirmed }) => !isConfirmed);
      const parsed = open.length ? parseRequest(request) : undefined;
      if (!parsed) return;
      const sent = [...parsed.query, ...parsed.fields, ...parsed.path.map((part) => ['', part])];
      const hasPassword = open.some(({ isPassword }) => isPassword);
      for (const guess of open) {
        const { value, isPassword } = guess;
        // Credentials may travel in a header or as a hash, and a sign-in needs nothing but its response.
        if ((value === undefined || isPassword) && recorded && parsed.method !== 'GET')
          guess.isConfirmed = true;
        if (value === undefined) continue;
        const text = simplified(value);
        const [name] =
          sent.find(([, one = '']) => one === value) ??
          sent.find(([, one = '']) => simplified(one).includes(text)) ??
          [];
        if (name === undefined) continue;
        if (placeholders.includes(value) || hasPassword)
          guess.isConfirmed ||= text.length >= MIN_PLACEHOLDER_LENGTH;
        else guess.sentAs ??= name;
      }
    },
    posted(body) {
      // The server renders the next page from what was posted, so only a sign-in is known to have gone the same way.
      const posted = guesses.filter(({ value }) => [...new URLSearchParams(body).values()].includes(value!));
      if (posted.some(({ isPassword }) => isPassword)) for (const guess of posted) guess.isConfirmed = true;
    },
  };
}
