/** The longest delay that is given to a response because the recorded one was slow. */
export const MAX_RESPONSE_MS = 15_000;
/** How long a response waits for those that arrived before it. A changed page may never request them. */
export const ORDER_GRACE_MS = 1500;
/** The longest pause between two messages of a socket or a stream. */
export const MAX_PAUSE_MS = 2000;
