import { callOf, textOfBody, type Ask, type Call } from './call.js';
import { createEcho } from './echo.js';
import { likeness, type Likeness } from './likeness.js';
import type { Recorded } from './recording.js';
import { replyOf, type Reply } from './reply.js';

export interface Match {
  recorded: Recorded;
  reply: Reply;
  /** False when the page now sends something else than it did, to which the server might have said otherwise. */
  isSameBody: boolean;
}

/** The part of the recording that the page has come to: from the step last made to the next one. */
export interface Stretch {
  from: number;
  until: number;
}

export interface Matcher {
  /** The recorded request that answers this one. Equal requests get their answers in order, and then the last again. */
  match(ask: Ask, stretch?: Stretch): Match | undefined;
}

type Candidate = Likeness & { recorded: Recorded };

const WHOLE: Stretch = { from: -Infinity, until: Infinity };

/** A body that was not kept whole cannot be compared. */
const hasKnownBody = ({ requestBody: body }: Recorded) =>
  !body || ((body.kind === 'text' || body.kind === 'form') && !body.truncated);

export function createMatcher(recording: Recorded[], standIns?: string[]): Matcher {
  const used = new Set<Recorded>();
  const values = createEcho();
  const calls = recording.flatMap((recorded) => {
    const { method, url, requestHeaders: headers = [], requestBody } = recorded;
    const call = callOf({ method, url, headers, body: textOfBody(requestBody) });
    return call ? [{ recorded, call }] : [];
  });

  /** Whether the server named the value before any request did. */
  function wasGiven(value: string): boolean {
    const asks = ({ url, requestBody }: Recorded) => (url + textOfBody(requestBody)).includes(value);
    const first = recording.find((one) => asks(one) || textOfBody(one.responseBody).includes(value));
    return !!first && !asks(first);
  }

  function bestFor(actual: Call): Candidate[] {
    const candidates = calls.flatMap(({ recorded, call }) => {
      const { fields, unquoted } = actual;
      const assumed = { fields, unquoted, procedure: call.procedure || actual.procedure };
      const found = likeness(
        hasKnownBody(recorded) ? call : { ...call, ...assumed },
        actual,
        wasGiven,
        standIns,
      );
      return found ? [{ ...found, recorded }] : [];
    });
    const [best] = candidates.map(({ score }) => score).sort((a, b) => b - a);
    return candidates.filter(({ score }) => score === best);
  }

  /** A development build may ask twice, as React's strict mode does, and must not get a later step's answer for it. */
  function pick(candidates: Candidate[], { from, until }: Stretch): Candidate | undefined {
    const due = candidates.filter(({ recorded }) => recorded.at < until);
    const current = due.filter(({ recorded }) => recorded.at >= from);
    const pool = current.length ? current : due;
    const picked = pool.find(({ recorded }) => !used.has(recorded)) ?? pool.pop();
    if (picked) used.add(picked.recorded);
    return picked ?? candidates[0];
  }

  return {
    match(ask, stretch = WHOLE) {
      const actual = callOf(ask);
      const picked = actual && pick(bestFor(actual), stretch);
      if (!picked) return undefined;
      const { recorded, renamed, isSameBody } = picked;
      const callIds = createEcho();
      if (actual.procedure) callIds.pairCalls(textOfBody(recorded.requestBody), ask.body);
      values.rename(renamed);
      return { recorded, isSameBody, reply: replyOf(recorded, (text) => values.apply(callIds.apply(text))) };
    },
  };
}
