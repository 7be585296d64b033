const scaled = (value: number) => value.toFixed(value < 100 ? 1 : 0);

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 999_500 ? `${scaled(bytes / 1e3)} kB` : `${scaled(bytes / 1e6)} MB`;
}

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${ms < 10 ? Number(ms.toFixed(1)) : Math.round(ms)} ms`;
  return ms < 60_000 ? `${(ms / 1000).toFixed(2)} s` : `${scaled(ms / 60_000)} min`;
}

/** Local time to the millisecond. `Intl` would cost more than the rest of a row. */
export function formatTime(timestamp: number): string {
  const date = new Date(timestamp);
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`;
}

export const formatDate = (timestamp: number): string =>
  `${new Date(timestamp).toDateString().slice(4)}, ${formatTime(timestamp)}`;

export const countOf = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
