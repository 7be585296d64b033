import type { PageError } from '../../core/replay/page-error.js';
import type { LiveResult } from './live-request.js';
import { isSameError } from './same-error.js';
import type { Scenario } from '../../core/replay/scenario.js';

export interface Verdict {
  outcome: 'reproduced' | 'not reproduced' | 'unknown';
  message: string;
}

export const NOTE_HEADINGS = {
  blocked: 'Blocked, as they go to another origin',
  refused: 'Not in the report, and given a 501 because they may write',
  unrecorded: 'Not in the report, and sent to your server',
  changed: 'Replayed from the report, though their bodies differ from the recorded ones',
  'changed and refused': 'Given the recorded HTTP error, though their bodies differ from the recorded ones',
  error: 'Other errors of the page',
};

export type NoteKind = keyof typeof NOTE_HEADINGS;

/** What a run has seen so far. */
export interface Findings {
  notes: Map<NoteKind, Set<string>>;
  note(kind: NoteKind, text: string): void;
  addError(error: PageError | undefined): void;
  /** A request that the report has no response for. If it took the place of a recorded one, the failure proves nothing. */
  addDoubt(request: string, isReplacement: () => boolean): void;
  addLive(result: Promise<LiveResult>): Promise<void>;
  /** Whether the failure has been seen, so that there is nothing more to wait for. */
  hasFailed(): boolean;
  verdict(): Promise<Verdict>;
}

const MAX_NOTES_OF_A_KIND = 20;
const MAX_DOUBTS = 1000;

export function createFindings({ failure, standIns: placeholders }: Scenario, isLive: boolean): Findings {
  const notes: Findings['notes'] = new Map();
  const liveResults: Promise<LiveResult>[] = [];
  const doubts = new Map<string, () => boolean>();
  let seen: string | undefined;

  function note(kind: NoteKind, text: string): void {
    const texts = notes.get(kind) ?? new Set();
    if (texts.size < MAX_NOTES_OF_A_KIND) notes.set(kind, texts.add(text));
  }

  function isExpected(error: PageError): boolean {
    if (failure?.kind === 'parse')
      return error.source === 'error' && /^SyntaxError: .*JSON/s.test(error.message);
    return failure?.kind === 'error' && isSameError(failure, error, placeholders);
  }

  async function verdict(): Promise<Verdict> {
    const results = await Promise.all(liveResults);
    const unknown = (message: string): Verdict => ({ outcome: 'unknown', message });
    if (!failure) return unknown('The report holds no failure to look for.');
    if (failure.kind === 'request' && !isLive)
      return unknown(
        `The failure is a failed request, ${failure.message}, and replaying its response proves nothing. Add --live to send it to your server.`,
      );
    if (seen !== undefined && notes.has('changed and refused'))
      return unknown(
        `${seen} came back, but after a recorded HTTP error for a request that has changed since. Add --live to ask your server.`,
      );
    const [replacement] = [...doubts].find(([, isReplacement]) => isReplacement()) ?? [];
    if (seen !== undefined && replacement)
      return unknown(
        `${seen} came back, but the page now asks for ${replacement}, for which the report has no response. Add --live to ask your server.`,
      );
    if (seen !== undefined) return { outcome: 'reproduced', message: seen };
    const other = results.find(({ kind }) => kind === 'other');
    if (other) return unknown(`The request did not end as it did for the user: ${other.message}.`);
    return { outcome: 'not reproduced', message: failure.message };
  }

  return {
    notes,
    note,
    addError(error) {
      if (!error) return;
      if (!isExpected(error)) return note('error', error.message);
      // A development build pads its message with advice.
      seen ??=
        error.error && error.message.includes('\n')
          ? `${error.error.name}: ${error.error.message}`
          : error.message;
    },
    addDoubt(request, isReplacement) {
      if (seen === undefined && doubts.size < MAX_DOUBTS) doubts.set(request, isReplacement);
    },
    async addLive(pending) {
      liveResults.push(pending);
      const { kind, message } = await pending;
      if (kind === 'same' && failure?.kind !== 'error') seen ??= message;
    },
    hasFailed: () => seen !== undefined,
    verdict,
  };
}
