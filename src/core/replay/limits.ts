/** The longest that a replay holds an answer back because the recorded one was slow. */
export const MAX_ANSWER_MS = 15_000;
/** How much longer an answer waits for those that came before it. A changed page may never ask for them. */
export const ORDER_GRACE_MS = 1500;
/** The longest pause between two messages of a socket or a stream. */
export const MAX_PAUSE_MS = 2000;
