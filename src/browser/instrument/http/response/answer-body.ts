import type { Body } from '../../../../core/log/event.js';
import { describeBody } from '../body-snapshot.js';
import { isMessageStream } from '../headers.js';
import { Sample } from '../sample.js';

/** Describes a body that the browser gave the page in one piece. Of a long stream of messages the tail is kept too. */
export function describeResponseBody(
  value: unknown,
  type: string,
  maxBodyBytes: number,
): Body | Promise<Body> {
  if (typeof value !== 'string' || !isMessageStream(type)) return describeBody(value, type, maxBodyBytes);
  const sample = new Sample(maxBodyBytes);
  sample.add(new TextEncoder().encode(value));
  return sample.headAndTail('text/plain');
}
