import { ERR, WARN } from '../../../core/log/priorities.js';
import { cutText } from '../../../core/log/text.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { Log } from '../capture.js';

const MAX_URL_LENGTH = 2000;

type Loader = Partial<HTMLImageElement & Pick<HTMLLinkElement, 'href' | 'rel'>>;

/** A page cannot do without a script or a style sheet, and usually can without a picture. */
export function captureResources(scope: EffectScope, log: Log): void {
  scope.listen('error', ({ target }) => {
    const { localName: tag, currentSrc, src, href, rel } = target as Loader;
    // An SVG element's `href` is an object.
    const address = [currentSrc, src, href].find((value) => value && typeof value === 'string');
    if (typeof tag !== 'string' || !address) return;
    const url = cutText(address, MAX_URL_LENGTH);
    const priority = tag === 'script' || rel === 'stylesheet' ? ERR : WARN;
    log({ source: 'resource', priority, message: `Failed to load ${tag} ${url}`, extra: { tag, url } });
  });
}
