import type { HttpDetails } from '../../log/event.js';
import { requestPriority } from '../http/request-priority.js';
import { operationName } from './graphql.js';

/** What a request meant to the page. */
export interface Meaning {
  operation?: string;
  priority: number;
  /** What the protocol said of a failure that the status does not show. */
  failure?: string;
}

export function meaningOf(http: HttpDetails): Meaning {
  return { operation: operationName(http) || undefined, priority: requestPriority(http) };
}
