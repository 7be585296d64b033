// Tells the site's own failures from those of extensions and blocked trackers, which should start no report.
import type { CaptureOptions } from '../../core/config/capture-options.js';
import { matchesAny } from '../../core/config/url-rules.js';
import type { EventDraft, HttpDetails, StackFrame } from '../../core/log/event.js';
import { WARN } from '../../core/log/priorities.js';

const EXTENSION = /^([\w-]+-extension|webkit-masked-url):/;
/** The hosts that content blockers most often stop. */
const TRACKER =
  /(^|\.)(google-analytics|googletagmanager|googlesyndication|googleadservices|doubleclick|facebook|segment|sentry|sentry-cdn|hotjar|mixpanel|amplitude|posthog|clarity|fullstory|intercom|nr-data|plausible|cloudflareinsights|criteo|taboola|[\w-]*datadoghq)\.\w+$|^(ads?|adserver|analytics|track|tracker|tracking|pixel|telemetry)[.-]/;

export interface ThirdParties {
  /** Whether all of the code in a stack is a third party's. One frame of the site's makes the failure its own. */
  isStack(frames?: StackFrame[]): boolean;
  /** For a script or style sheet that did not load. */
  isResource(element: Element, url: string): boolean;
  /** For a request that failed. */
  isRequest(http: HttpDetails): boolean;
}

const hostOf = (url: string): string => /^\w+:\/\/(?:[^/@]*@)?(\[.*?]|[^/:?#]*)/.exec(url)?.[1] ?? '';

/** The registrable domain, guessed without the public suffix list. A wrong guess makes two sites one, which loses no report. */
const siteOf = (host: string): string =>
  /[\w-]+\.(com?|org|net|ac|gov|edu)\.[a-z]{2}$|[\w-]+\.[a-z][\w-]*$/.exec(host)?.[0] ?? host;

const isSameSite = (url: string): boolean =>
  !hostOf(url) || siteOf(hostOf(url)) === siteOf(location.hostname);

/** Bundlers and careful authors load their own files in these ways, and tag snippets do not. */
function isTagOfOwnBuild(element: Element): boolean {
  return element.matches('[type=module],[integrity],[crossorigin]:not([async]),[data-webpack]');
}

/** A blocker stops every script of a host, so a host that has served one, or has sent an HTTP error, is not blocked. */
function isReachable(url: string): boolean {
  const entries = performance.getEntriesByType('resource') as PerformanceResourceTiming[];
  return entries.some(({ name, responseStatus }) => responseStatus > 0 && hostOf(name) === hostOf(url));
}

/** `ownScript` is Glowbug's, which is in the stack of every call that it watches. */
export function createThirdParties(
  { firstParty = [], thirdParty = [] }: Pick<CaptureOptions, 'firstParty' | 'thirdParty'>,
  ownScript?: string,
): ThirdParties {
  /** Undefined where the URL alone does not say. */
  function isThirdParty(url: string): boolean | undefined {
    if (matchesAny(firstParty, url)) return false;
    if (matchesAny(thirdParty, url) || EXTENSION.test(url)) return true;
    return (!isSameSite(url) && TRACKER.test(hostOf(url))) || undefined;
  }

  const isOwnFile = (url: string) => url === ownScript || /\/glowbug(\.[\w-]+)?\.min\.js/.test(url);

  function isStack(frames: StackFrame[] = []): boolean {
    const files = frames.flatMap(({ file }) => (file?.includes(':') && !isOwnFile(file) ? file : []));
    return files.length > 0 && files.every(isThirdParty);
  }

  return {
    isStack,
    // The loader has its own diagnostic for a file of Glowbug's.
    isResource: (element, url) =>
      isOwnFile(url) ||
      (isThirdParty(url) ?? !(isSameSite(url) || isTagOfOwnBuild(element) || isReachable(url))),
    isRequest({ url, api, status, settings, caller }) {
      // A page cannot read the response to these, so it cannot depend on one.
      const isFireAndForget = !status && (api === 'beacon' || settings?.mode === 'no-cors');
      return (
        isThirdParty(url) ??
        (isStack(caller?.frames) || (isFireAndForget && !url.startsWith(`${location.origin}/`)))
      );
    },
  };
}

/** A third party's failure is a warning, and is marked so that it starts no report even with `upload.on: 'warn'`. */
export function asThirdParty<Draft extends EventDraft>(draft: Draft): Draft {
  return { ...draft, priority: Math.max(draft.priority, WARN), extra: { ...draft.extra, thirdParty: true } };
}
