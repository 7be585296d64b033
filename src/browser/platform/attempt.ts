/** What `action` gives or, if it throws, what `fallback` makes of the error. */
export function attempt<Result, Fallback = undefined>(
  action: () => Result,
  fallback?: (error: unknown) => Fallback,
): Result | Fallback {
  try {
    return action();
  } catch (error) {
    return fallback?.(error) as Fallback;
  }
}
