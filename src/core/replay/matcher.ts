import { parseRequest, textOfBody, type PageRequest, type ParsedRequest } from './parsed-request.js';
import { createIdRewriter } from './id-rewriter.js';
import { matchScore, type MatchScore } from './match-score.js';
import type { RecordedRequest } from './recording.js';
import { replyOf, type Reply } from './mock-response.js';

export interface Match {
  recorded: RecordedRequest;
  reply: Reply;
  /** False when the request body differs from the recorded one, so the server might have responded differently. */
  isSameBody: boolean;
}

/** The time window that the replay has reached: from the latest step to the next one. */
export interface TimeWindow {
  from: number;
  until: number;
}

export interface Matcher {
  /**
   * Finds the recorded request. A repeated request gets its recorded responses in order, and then the last one
   * again.
   */
  match(request: PageRequest, timeWindow?: TimeWindow): Match | undefined;
}

type Candidate = MatchScore & { recorded: RecordedRequest };

const WHOLE_RECORDING: TimeWindow = { from: -Infinity, until: Infinity };

/** A truncated or missing request body cannot be compared. */
const hasKnownBody = ({ requestBody: body }: RecordedRequest) =>
  !body || ((body.kind === 'text' || body.kind === 'form') && !body.truncated);

export function createMatcher(recording: RecordedRequest[], placeholders?: string[]): Matcher {
  const used = new Set<RecordedRequest>();
  const values = createIdRewriter();
  const calls = recording.flatMap((recorded) => {
    const { method, url, requestHeaders: headers = [], requestBody } = recorded;
    const call = parseRequest({ method, url, headers, body: textOfBody(requestBody) });
    return call ? [{ recorded, call }] : [];
  });

  /** Whether the value appeared in a response before it appeared in any request. */
  function isFromServer(value: string): boolean {
    const sends = ({ url, requestBody }: RecordedRequest) => (url + textOfBody(requestBody)).includes(value);
    const first = recording.find((one) => sends(one) || textOfBody(one.responseBody).includes(value));
    return !!first && !sends(first);
  }

  function bestFor(actual: ParsedRequest): Candidate[] {
    const candidates = calls.flatMap(({ recorded, call }) => {
      const { fields, unquoted } = actual;
      const assumed = { fields, unquoted, procedure: call.procedure || actual.procedure };
      const found = matchScore(
        hasKnownBody(recorded) ? call : { ...call, ...assumed },
        actual,
        isFromServer,
        placeholders,
      );
      return found ? [{ ...found, recorded }] : [];
    });
    const [best] = candidates.map(({ score }) => score).sort((a, b) => b - a);
    return candidates.filter(({ score }) => score === best);
  }

  /** React's strict mode sends requests twice, and the second must not get the response of a later step. */
  function pick(candidates: Candidate[], { from, until }: TimeWindow): Candidate | undefined {
    const due = candidates.filter(({ recorded }) => recorded.at < until);
    const current = due.filter(({ recorded }) => recorded.at >= from);
    const pool = current.length ? current : due;
    const picked = pool.find(({ recorded }) => !used.has(recorded)) ?? pool.pop();
    if (picked) used.add(picked.recorded);
    return picked ?? candidates[0];
  }

  return {
    match(request, timeWindow = WHOLE_RECORDING) {
      const actual = parseRequest(request);
      const picked = actual && pick(bestFor(actual), timeWindow);
      if (!picked) return undefined;
      const { recorded, renamed, isSameBody } = picked;
      const callIds = createIdRewriter();
      if (actual.procedure) callIds.pairCalls(textOfBody(recorded.requestBody), request.body);
      values.rename(renamed);
      return { recorded, isSameBody, reply: replyOf(recorded, (text) => values.apply(callIds.apply(text))) };
    },
  };
}
