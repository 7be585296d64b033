import type { Overlay, OverlayHost } from '../src/page/overlay-host.js';
import { mountViewer } from './viewer.js';

export function mountOverlay(host: OverlayHost): Overlay {
  const element = document.createElement('glowbug-overlay');
  const container = element.attachShadow({ mode: 'open' }).appendChild(document.createElement('div'));
  let viewer: { destroy(): void } | undefined;
  function close() {
    viewer?.destroy();
    viewer = undefined;
    element.remove();
  }
  async function open() {
    viewer ??= mountViewer(container, host);
    document.documentElement.append(element);
    await host.events();
  }
  return { open, close, toggle: () => (viewer ? close() : void open()), cleared: close, destroy: close };
}
