import type { HttpDetails } from '../log/event.js';
import { ERR, INFO, WARN } from '../log/priorities.js';

export function requestPriority({ outcome, status }: HttpDetails): number {
  if (outcome === 'failed' || outcome === 'timeout' || status >= 500) return ERR;
  return status >= 400 ? WARN : INFO;
}
