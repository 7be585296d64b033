const UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
] as const;

/** How long ago, with the exact time as its tip. */
export function Ago({ time }: { time: number }) {
  const elapsed = Date.now() - time;
  const [unit, length] = UNITS.find(([, ms]) => elapsed >= ms) ?? [];
  const date = new Date(time);
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {length ? `${Math.floor(elapsed / length)} ${unit} ago` : 'just now'}
    </time>
  );
}
