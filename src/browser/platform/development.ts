const LOOPBACK = /(^|\.)localhost$|^127(\.\d+){3}$|^\[::1]$/;

/** Whether the page is served from the machine that shows it, where the person at the browser is a developer. */
export const isDevelopment = (): boolean => LOOPBACK.test(globalThis.location?.hostname ?? '');
