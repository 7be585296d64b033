import type { HttpDetails } from '../../../src/core/log/event.js';
import { Stack } from '../../widgets/stack.js';

/** Where the page made the request. */
export function CallerView({ http: { caller } }: { http: HttpDetails }) {
  if (!caller?.frames.length) return null;
  return (
    <>
      <p class="title">Called from</p>
      <Stack frames={caller.frames} />
    </>
  );
}
