/** The first that matches: most browsers also name those that they descend from. */
const BROWSERS = Object.entries({
  Edge: /\bEdg(?:e|A|iOS)?\/(\d+)/,
  Opera: /\bOPR\/(\d+)/,
  'Samsung Internet': /\bSamsungBrowser\/(\d+)/,
  Firefox: /\b(?:Firefox|FxiOS)\/(\d+)/,
  Chrome: /(?:Chrome|Chromium|CriOS)\/(\d+)/,
  Safari: /\bVersion\/(\d+(?:\.\d+)?).*\bSafari\//,
});
/** Without versions, which browsers have frozen in the user agent. */
const SYSTEMS = Object.entries({
  Android: /\bAndroid\b/,
  iOS: /\b(iPhone|iPad|iPod)\b/,
  Windows: /\bWindows\b/,
  macOS: /\bMacintosh\b/,
  ChromeOS: /\bCrOS\b/,
  Linux: /\bLinux\b/,
});

/** Such as `Firefox 140 on Linux`, or nothing for a user agent that is not known. */
export function browserName(userAgent = ''): string | undefined {
  const [name, pattern] = BROWSERS.find(([, one]) => one.test(userAgent)) ?? [];
  const [system] = SYSTEMS.find(([, one]) => one.test(userAgent)) ?? [];
  return pattern && `${name} ${pattern.exec(userAgent)![1]}${system ? ` on ${system}` : ''}`;
}
