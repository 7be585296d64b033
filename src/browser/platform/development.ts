const LOOPBACK = /(^|\.)localhost$|^127(\.\d+){3}$|^\[::1]$/;

let isLoopback: boolean | undefined;

/** Whether the page is served from the machine that shows it, where the person at the browser is a developer. */
export function isDevelopment(): boolean {
  isLoopback ??= LOOPBACK.test(globalThis.location?.hostname ?? '');
  return isLoopback;
}
