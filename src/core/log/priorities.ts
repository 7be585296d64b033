/** The syslog severities, most important first. */
export const EMERG = 0;
export const ALERT = 1;
export const CRIT = 2;
export const ERR = 3;
export const WARN = 4;
export const NOTICE = 5;
export const INFO = 6;
export const DEBUG = 7;

export const PRIORITY_NAMES = ['EMERG', 'ALERT', 'CRIT', 'ERR', 'WARN', 'NOTICE', 'INFO', 'DEBUG'] as const;

type BuiltInName = (typeof PRIORITY_NAMES)[number] | 'ERROR';

/** A whole number from 0 (above 7 is below DEBUG), or a built-in name in either case. */
export type Priority = number | BuiltInName | Lowercase<BuiltInName>;

/** The number of a priority, or -1 if the value is not one. */
export function toPriority(priority: unknown, names: readonly string[] = PRIORITY_NAMES): number {
  if (typeof priority === 'string') return names.indexOf(priority.toUpperCase().replace(/^ERROR$/, 'ERR'));
  return Number.isInteger(priority) && (priority as number) >= 0 ? (priority as number) : -1;
}
