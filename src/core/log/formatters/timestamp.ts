export type TimestampFormat = (date: Date) => string;

export interface TimestampOptions {
  /** A function, such as one from `datePattern`; a config also takes the pattern itself. Default: ISO 8601. */
  timestampFormat?: TimestampFormat;
}

export function formatTimestamp(
  timestamp: number,
  { timestampFormat = (date) => date.toISOString() }: TimestampOptions,
): string {
  return timestampFormat(new Date(timestamp));
}

/**
 * A format from the letters of PHP's `date`, in UTC: `Y m d H i s v` (year to millisecond), `N` (1 for Monday),
 * `U` (epoch seconds) and `c` (ISO 8601). A backslash keeps the next character as it is.
 */
export function datePattern(pattern: string): TimestampFormat {
  return (date) => {
    const iso = date.toISOString();
    const [Y, m, d, H, i, s, v] = iso.split(/\D/);
    const parts = {
      Y,
      m,
      d,
      H,
      i,
      s,
      v,
      N: date.getUTCDay() || 7,
      U: Math.floor(date.getTime() / 1000),
      c: iso,
    };
    return pattern.replace(
      /\\(.)|[YmdHisvNUc]/g,
      (letter, escaped?: string) => escaped ?? String(parts[letter as keyof typeof parts]),
    );
  };
}
