import { classOf } from './class-of.js';

interface NavigationApi extends EventTarget {
  entries(): { key: string }[];
}

/** The Navigation API, unless the browser lacks it or the page has a `navigation` of its own. */
export function pageNavigation(): NavigationApi | undefined {
  const { navigation } = globalThis as { navigation?: unknown };
  return classOf(navigation) === 'Navigation' ? (navigation as NavigationApi) : undefined;
}
