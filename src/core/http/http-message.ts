import type { Header } from '../log/event.js';

export const headerValue = (headers: Header[], name: string): string | undefined =>
  headers.find((header) => header[0] === name)?.[1];

/** Whether a browser sends a body with this method. */
export const takesBody = (method: string): boolean => method !== 'GET' && method !== 'HEAD';

/** Whether a response can have a body. */
export const allowsBody = (status: number, method: string): boolean =>
  method !== 'HEAD' && status !== 204 && status !== 205 && status !== 304;

/** A URL as it goes to the server. */
export const withoutFragment = (url: string): string => url.split('#')[0]!;
