import type { RunState } from './run-state.js';

/** Notes what happened to the user's page that no run can repeat, and on which the bug may depend. */
export function noteUnrepeated(state: RunState): void {
  const { scenario, findings } = state;
  if (scenario.isProven) return;
  if (scenario.lacksBeginning)
    findings.addDeviation({
      cause: "the report lacks the beginning of the user's visit to this page",
      remedy: 'start',
    });
  if (scenario.wasRestored) {
    findings.addDeviation({
      cause: "the user's page later came back from the back/forward cache, and this run loads it afresh",
      remedy: 'test',
    });
  }
  if (scenario.isUnprompted) {
    findings.addDeviation({
      cause:
        'no step, response or timer is seen to lead to the failure, so it may follow an event that is not recorded, such as a message from a worker',
      remedy: 'test',
      counts: () => !state.hasLateWork,
    });
  }
}
