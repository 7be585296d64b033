import type { Config } from './config.js';

/** The keys of a config that a script tag's attributes can set. The loader has these without the checks of their values. */
export const ATTRIBUTE_KEYS: string[] = [
  'enabled',
  'capture',
  'redact',
  'store',
  'upload',
  'overlay',
  'serverLogs',
  'tracing',
  'release',
  'user',
  'writers',
  'processors',
  'priorities',
  'timestampFormat',
] satisfies (keyof Config)[];
