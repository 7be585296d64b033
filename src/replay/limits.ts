/** The longest that a replay holds an answer back because the recorded one was slow. */
export const MAX_ANSWER_MS = 15_000;
