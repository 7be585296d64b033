import { parseRequest, textOfBody, type PageRequest, type ParsedRequest } from './parsed-request.js';
import { createIdRewriter } from './id-rewriter.js';
import { matchScore, type MatchScore } from './match-score.js';
import type { Recorded } from './recording.js';
import { replyOf, type Reply } from './mock-response.js';

export interface Match {
  recorded: Recorded;
  reply: Reply;
  /** False when the page now sends something else than it did, to which the server might have said otherwise. */
  isSameBody: boolean;
}

/** The part of the recording that the page has come to: from the step last made to the next one. */
export interface TimeWindow {
  from: number;
  until: number;
}

export interface Matcher {
  /** The recorded request that answers this one. Equal requests get their answers in order, and then the last again. */
  match(ask: PageRequest, timeWindow?: TimeWindow): Match | undefined;
}

type Candidate = MatchScore & { recorded: Recorded };

const WHOLE: TimeWindow = { from: -Infinity, until: Infinity };

/** A body that was not kept whole cannot be compared. */
const hasKnownBody = ({ requestBody: body }: Recorded) =>
  !body || ((body.kind === 'text' || body.kind === 'form') && !body.truncated);

export function createMatcher(recording: Recorded[], placeholders?: string[]): Matcher {
  const used = new Set<Recorded>();
  const values = createIdRewriter();
  const calls = recording.flatMap((recorded) => {
    const { method, url, requestHeaders: headers = [], requestBody } = recorded;
    const call = parseRequest({ method, url, headers, body: textOfBody(requestBody) });
    return call ? [{ recorded, call }] : [];
  });

  /** Whether the server named the value before any request did. */
  function wasGiven(value: string): boolean {
    const asks = ({ url, requestBody }: Recorded) => (url + textOfBody(requestBody)).includes(value);
    const first = recording.find((one) => asks(one) || textOfBody(one.responseBody).includes(value));
    return !!first && !asks(first);
  }

  function bestFor(actual: ParsedRequest): Candidate[] {
    const candidates = calls.flatMap(({ recorded, call }) => {
      const { fields, unquoted } = actual;
      const assumed = { fields, unquoted, procedure: call.procedure || actual.procedure };
      const found = matchScore(
        hasKnownBody(recorded) ? call : { ...call, ...assumed },
        actual,
        wasGiven,
        placeholders,
      );
      return found ? [{ ...found, recorded }] : [];
    });
    const [best] = candidates.map(({ score }) => score).sort((a, b) => b - a);
    return candidates.filter(({ score }) => score === best);
  }

  /** A development build may ask twice, as React's strict mode does, and must not get a later step's answer for it. */
  function pick(candidates: Candidate[], { from, until }: TimeWindow): Candidate | undefined {
    const due = candidates.filter(({ recorded }) => recorded.at < until);
    const current = due.filter(({ recorded }) => recorded.at >= from);
    const pool = current.length ? current : due;
    const picked = pool.find(({ recorded }) => !used.has(recorded)) ?? pool.pop();
    if (picked) used.add(picked.recorded);
    return picked ?? candidates[0];
  }

  return {
    match(ask, timeWindow = WHOLE) {
      const actual = parseRequest(ask);
      const picked = actual && pick(bestFor(actual), timeWindow);
      if (!picked) return undefined;
      const { recorded, renamed, isSameBody } = picked;
      const callIds = createIdRewriter();
      if (actual.procedure) callIds.pairCalls(textOfBody(recorded.requestBody), ask.body);
      values.rename(renamed);
      return { recorded, isSameBody, reply: replyOf(recorded, (text) => values.apply(callIds.apply(text))) };
    },
  };
}
