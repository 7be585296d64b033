import type { EventDraft } from '../../../core/log/event.js';
import { INFO } from '../../../core/log/priorities.js';
import type { Raw } from '../../instrument/raw-event.js';
import { boundedUrl } from '../length-limits.js';

export function navigationDraft({ kind: type, url: whole, isLate }: Raw<'navigation'>): EventDraft {
  const url = boundedUrl(whole);
  return {
    source: 'navigation',
    priority: INFO,
    message: `${type} ${url}`,
    extra: { type, url, ...(isLate && { late: true }) },
  };
}
