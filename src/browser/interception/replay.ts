import { createResponseSequencer } from '../../core/replay/response-sequencer.js';
import { textOfBody, type PageRequest } from '../../core/replay/parsed-request.js';
import { createMatcher } from '../../core/replay/matcher.js';
import { isSocket, type RecordedRequest } from '../../core/replay/recording.js';
import type { RequestPlan } from './rule-action.js';

/** One pass through a recording. */
export interface Replay {
  respond(request: PageRequest): Pick<RequestPlan, 'reply' | 'whenDue'> | undefined;
  connect(api: RecordedRequest['api'], url: string): RecordedRequest | undefined;
}

/** The indexes of the recorded requests that have been served, which the tab's frames and page loads share. */
export interface ReplayProgress {
  load(): number[];
  save(served: number[]): void;
}

export function createReplay(stored: RecordedRequest[], progress?: ReplayProgress): Replay {
  // The first release stored its rules without times.
  const recording = stored.map((recorded) => ({ ...recorded, at: recorded.at ?? 0 }));
  const requests = createMatcher(recording.filter((recorded) => !isSocket(recorded)));
  const connections = createMatcher(recording.filter(isSocket));
  const sequencer = createResponseSequencer(recording);
  const served = new Set<number>();

  /** Moves the matcher past the responses that another page load or frame has had. */
  function catchUp() {
    for (const index of progress?.load() ?? []) {
      const recorded = recording[index];
      if (!recorded || served.has(index)) continue;
      served.add(index);
      const { method, url, requestHeaders: headers = [], requestBody } = recorded;
      requests.match({ method, url, headers, body: textOfBody(requestBody) });
    }
  }

  return {
    respond(request) {
      catchUp();
      const match = requests.match(request);
      if (match) progress?.save([...served.add(recording.indexOf(match.recorded))]);
      return match && { reply: match.reply, whenDue: () => sequencer.whenDue(match) };
    },
    connect(api, url) {
      const recorded = connections.match({ method: 'GET', url, headers: [], body: '' })?.recorded;
      return recorded?.api === api ? recorded : undefined;
    },
  };
}
