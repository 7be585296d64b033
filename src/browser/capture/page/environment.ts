import type { Environment } from '../../../core/log/report.js';

export function readEnvironment(): Environment {
  const anywhere = {
    languages: [...navigator.languages],
    timeZone: new Intl.DateTimeFormat().resolvedOptions().timeZone,
    online: navigator.onLine,
  };
  if (!('document' in globalThis)) return anywhere;
  return {
    viewport: { width: innerWidth, height: innerHeight },
    pixelRatio: devicePixelRatio,
    touch: navigator.maxTouchPoints > 0,
    colorScheme: matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light',
    ...anywhere,
  };
}
