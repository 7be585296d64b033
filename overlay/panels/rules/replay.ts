import { createArrivals } from '../../../src/replay/arrivals.js';
import type { Ask } from '../../../src/replay/call.js';
import { createMatcher } from '../../../src/replay/matcher.js';
import { isSocket, type Recorded } from '../../../src/replay/recording.js';
import type { Plan } from './reply.js';

/** One pass through a recording. */
export interface Replay {
  answer(ask: Ask): Pick<Plan, 'reply' | 'turn'> | undefined;
  connect(api: Recorded['api'], url: string): Recorded | undefined;
}

export function createReplay(stored: Recorded[]): Replay {
  // The first release stored its rules without times.
  const recording = stored.map((recorded) => ({ ...recorded, at: recorded.at ?? 0 }));
  const requests = createMatcher(recording.filter((recorded) => !isSocket(recorded)));
  const connections = createMatcher(recording.filter(isSocket));
  const arrivals = createArrivals(recording);
  return {
    answer(ask) {
      const match = requests.match(ask);
      return match && { reply: match.reply, turn: () => arrivals.turnOf(match) };
    },
    connect(api, url) {
      const recorded = connections.match({ method: 'GET', url, headers: [], body: '' })?.recorded;
      return recorded?.api === api ? recorded : undefined;
    },
  };
}
