import type { PageError } from '../../core/replay/page-error.js';
import type { Scenario } from '../../core/replay/scenario.js';
import { adviceFor, wantsSignIn, type Deviation, type Wording } from './deviation.js';
import type { LiveResult } from './live-request.js';
import { isSameError } from './same-error.js';

export interface Verdict {
  outcome: 'reproduced' | 'not reproduced' | 'unknown';
  message: string;
  /** Each place where the run left the user's path, in order, with what to do about it. */
  deviations: string[];
}

export const NOTE_HEADINGS = {
  blocked: 'Blocked, as they go to another origin',
  rejected: 'Not in the report, and given a 501 because they may write',
  unrecorded: 'Not in the report, and sent to your server',
  incomplete: 'Sent to your server, because the recorded response is incomplete or is script',
  script: 'Script from the report was disabled in',
  changed: 'Replayed from the report, though their bodies differ from the recorded ones',
  'changed with error': 'Given the recorded HTTP error, though their bodies differ from the recorded ones',
  failed: 'Failed as they did for the user, whatever your server would respond today (--live asks it)',
  confirmed: "Dialogs that were accepted, as the user's answer is not in the report",
  repeated: 'Also repeated, between the steps',
  error: 'Other errors of the page',
};

export type NoteKind = keyof typeof NOTE_HEADINGS;

/** What a run has seen so far. */
export interface Findings {
  notes: Map<NoteKind, Set<string>>;
  note(kind: NoteKind, text: string): void;
  /** Later findings belong to the next step. */
  nextStep(at: number): void;
  /** Returns whether it is an uncaught error that the user did not have. */
  addError(error: PageError | undefined): boolean;
  addDeviation(deviation: Deviation): void;
  /** A request that got no proper response. If `counts`, that may be what caused the failure in this run. */
  addSuspect(request: string, counts: () => boolean): void;
  addLive(result: Promise<LiveResult>): Promise<void>;
  /** Whether the failure has been seen, so that there is nothing more to wait for. */
  hasFailed(): boolean;
  /** `blocker` says why the run ended early, if it did. */
  verdict(blocker?: string): Promise<Verdict>;
}

const MAX_NOTES_OF_A_KIND = 20;
const MAX_TRACKED = 1000;
/** Browsers report this as an uncaught error, although nothing was thrown. */
const HARMLESS_ERROR = /ResizeObserver loop/;

/** A development build pads its message with advice. */
const shortMessage = ({ error, message }: PageError) =>
  error && message.includes('\n') ? `${error.name}: ${error.message}` : message;

export function createFindings(scenario: Scenario, isLive: boolean, wording: Wording): Findings {
  const { failure, standIns: placeholders, otherErrors, isChosen } = scenario;
  const notes: Findings['notes'] = new Map();
  const liveResults: Promise<LiveResult>[] = [];
  const suspects = new Map<string, () => boolean>();
  const deviations: (Deviation & { step: number })[] = [];
  let step = 0;
  let seen: string | undefined;
  /** Another of the report's errors, which a step caused again. */
  let seenEarlier: string | undefined;
  /** The step that set the user's failure off is still to come, so the same message may now be another bug's. */
  let isEarly = false;
  let lookalike: { step: number; message: string } | undefined;

  function note(kind: NoteKind, text: string): void {
    const texts = notes.get(kind) ?? new Set();
    if (texts.size < MAX_NOTES_OF_A_KIND) notes.set(kind, texts.add(text));
  }

  function isExpected(error: PageError): boolean {
    if (failure?.kind === 'parse')
      return error.source === 'error' && /^SyntaxError: .*JSON/s.test(error.message);
    return failure?.kind === 'error' && isSameError(failure, error, placeholders);
  }

  async function describeDeviations(): Promise<string[]> {
    const lines = new Map<string, string>();
    for (const { step: number, cause, remedy, counts } of deviations) {
      if (!lines.has(cause) && lines.size < MAX_NOTES_OF_A_KIND && (await (counts?.() ?? true)))
        lines.set(cause, `At step ${number || 1}, ${cause}. ${adviceFor(remedy, wording)}`.trim());
    }
    return [...lines.values()];
  }

  /** Why the failure, though it was seen, may have been caused by the replay itself. */
  function doubtAbout(message: string): string | undefined {
    const advice = `Add ${wording.live} to ask your server.`;
    if (notes.has('changed with error'))
      return `${message} came back, but after a recorded HTTP error for a request that has changed since. ${advice}`;
    const [suspect] = [...suspects].find(([, counts]) => counts()) ?? [];
    return (
      suspect &&
      `${message} came back, but the page now asks for ${suspect}, for which the report has no usable response. ${advice}`
    );
  }

  async function verdict(blocker?: string): Promise<Verdict> {
    const results = await Promise.all(liveResults);
    if (blocker) seen ??= lookalike?.message;
    if (blocker && !isChosen) seen ??= seenEarlier;
    const doubt = seen && doubtAbout(seen);
    if (seen !== undefined && !doubt) return { outcome: 'reproduced', message: seen, deviations: [] };

    const lines = await describeDeviations();
    const unknown = (message: string): Verdict => ({ outcome: 'unknown', message, deviations: lines });
    const left = lines.length ? `The run left the user's path. ${lines[0]}` : '';
    if (doubt) return unknown(doubt);
    if (blocker) return unknown(`${blocker} ${left}`.trim());
    if (lookalike)
      return unknown(
        `${lookalike.message} came at step ${lookalike.step}, but not at the last step, where the user met it.`,
      );
    if (!failure) return unknown('The report holds no failure to look for.');
    if (failure.kind === 'request' && !isLive)
      return unknown(
        `The failure is a failed request, ${failure.message}, and replaying its response proves nothing. ${adviceFor('live', wording)}`,
      );
    const other = results.find(({ kind }) => kind === 'other');
    if (other) {
      const advice = wantsSignIn(other.status) ? ` ${adviceFor('sign in', wording)}` : '';
      return unknown(`The request did not end as it did for the user: ${other.message}.${advice}`);
    }
    return left ? unknown(left) : { outcome: 'not reproduced', message: failure.message, deviations: [] };
  }

  return {
    notes,
    note,
    nextStep: (at) => {
      step++;
      isEarly = !!scenario.isFromLastStep && at < scenario.moments.at(-1)!;
    },
    addError(error) {
      if (!error) return false;
      if (isExpected(error)) {
        if (isEarly) lookalike ??= { step, message: shortMessage(error) };
        else seen ??= shortMessage(error);
        return false;
      }
      note('error', error.message);
      const wasRecorded = otherErrors?.some((other) => isSameError(other, error, placeholders));
      if (wasRecorded && step > 1 && error.source !== 'resource') seenEarlier ??= shortMessage(error);
      // A test from an older release does not list the user's other errors.
      return wasRecorded === false && error.source === 'error' && !HARMLESS_ERROR.test(error.message);
    },
    addDeviation(deviation) {
      if (deviations.length < MAX_TRACKED) deviations.push({ ...deviation, step });
    },
    addSuspect(request, counts) {
      if (seen === undefined && suspects.size < MAX_TRACKED) suspects.set(request, counts);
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
