import { createResponseSequencer } from '../../core/replay/response-sequencer.js';
import type { PageRequest } from '../../core/replay/parsed-request.js';
import { createMatcher } from '../../core/replay/matcher.js';
import { isSocket, type Recorded } from '../../core/replay/recording.js';
import type { Plan } from './rule-action.js';

/** One pass through a recording. */
export interface Replay {
  answer(ask: PageRequest): Pick<Plan, 'reply' | 'turn'> | undefined;
  connect(api: Recorded['api'], url: string): Recorded | undefined;
}

export function createReplay(stored: Recorded[]): Replay {
  // The first release stored its rules without times.
  const recording = stored.map((recorded) => ({ ...recorded, at: recorded.at ?? 0 }));
  const requests = createMatcher(recording.filter((recorded) => !isSocket(recorded)));
  const connections = createMatcher(recording.filter(isSocket));
  const sequencer = createResponseSequencer(recording);
  return {
    answer(ask) {
      const match = requests.match(ask);
      return match && { reply: match.reply, turn: () => sequencer.turnOf(match) };
    },
    connect(api, url) {
      const recorded = connections.match({ method: 'GET', url, headers: [], body: '' })?.recorded;
      return recorded?.api === api ? recorded : undefined;
    },
  };
}
