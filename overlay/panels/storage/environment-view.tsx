import { useLayoutEffect, useState } from 'preact/hooks';
import { readEnvironment } from '../../../src/browser/capture/page/environment.js';
import { ignore } from '../../../src/core/log/ignore.js';
import { attempt } from '../../../src/browser/platform/attempt.js';
import { Pairs } from '../../widgets/pairs.js';
import { usePolling } from '../../state/store.js';
import { formatSize } from '../../platform/units.js';

const REFRESH_MS = 1000;

const yesOrNo = (value?: boolean) => (value ? 'yes' : 'no');

export function EnvironmentView() {
  usePolling(REFRESH_MS);
  const [estimate, setEstimate] = useState<StorageEstimate>();
  useLayoutEffect(() => {
    // Where the browser gives no estimate, the row is left out.
    if (navigator.storage) navigator.storage.estimate?.().then(setEstimate, ignore);
  }, []);
  const { viewport, pixelRatio, touch, colorScheme, languages, timeZone, online } = readEnvironment();
  return (
    <div class="scroll data" tabIndex={0}>
      <Pairs
        title="Page"
        pairs={[
          ['Address', location.href],
          ['Referrer', document.referrer || undefined],
          ['Secure context', yesOrNo(isSecureContext)],
          ['Service worker', attempt(() => navigator.serviceWorker.controller?.scriptURL) ?? 'none'],
          ['Storage used', estimate && formatSize(estimate.usage ?? 0)],
        ]}
      />
      <Pairs
        title="Browser"
        pairs={[
          ['User agent', navigator.userAgent],
          ['Languages', languages.join(', ')],
          ['Time zone', timeZone],
          ['Online', yesOrNo(online)],
        ]}
      />
      <Pairs
        title="Display"
        pairs={[
          ['Viewport', viewport && `${viewport.width} × ${viewport.height}`],
          ['Screen', `${screen.width} × ${screen.height}`],
          ['Pixel ratio', pixelRatio],
          ['Touch', yesOrNo(touch)],
          ['Colour scheme', colorScheme],
        ]}
      />
    </div>
  );
}
