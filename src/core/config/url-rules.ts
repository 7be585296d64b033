/** Text to find in an absolute URL, a pattern, or a test of the URL. */
export type UrlRule = string | RegExp | ((url: string) => boolean);

export const matchesAny = (rules: UrlRule[], url: string): boolean =>
  rules.some((rule) => {
    if (typeof rule === 'function') return rule(url);
    return typeof rule === 'string' ? url.includes(rule) : url.search(rule) >= 0;
  });
