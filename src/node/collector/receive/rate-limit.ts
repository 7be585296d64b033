/** A sender may use this many seconds' allowance at once, as an outbox does after being offline. */
const BURST_SECONDS = 20;
/** Past this, the sender that was first seen longest ago is forgotten. */
const MAX_SENDERS = 50_000;

/** Returns the function that counts one upload of a sender, and gives the seconds it must wait: 0 if it may go on. */
export function createRateLimit(
  perSecond: number,
  now = () => performance.now(),
): (sender: string) => number {
  const burst = Math.max(perSecond * BURST_SECONDS, 1);
  const buckets = new Map<string, { tokens: number; time: number }>();
  return (sender) => {
    const time = now();
    const bucket = buckets.get(sender) ?? { tokens: burst, time };
    buckets.set(sender, bucket);
    if (buckets.size > MAX_SENDERS) buckets.delete(buckets.keys().next().value!);
    bucket.tokens = Math.min(burst, bucket.tokens + ((time - bucket.time) / 1000) * perSecond);
    bucket.time = time;
    if (bucket.tokens < 1) return Math.ceil((1 - bucket.tokens) / perSecond);
    bucket.tokens--;
    return 0;
  };
}
