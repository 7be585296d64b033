import { render } from 'preact';
import type { EventFeed } from '../src/page/overlay-host.js';

/** Shows a feed's events inline and read-only. The viewer fills `container`, which needs a height. */
export function mountViewer(container: HTMLElement, feed: EventFeed): { destroy(): void } {
  const element = container.appendChild(document.createElement('glowbug-viewer'));
  const root = element.attachShadow({ mode: 'open' });
  void feed.events().then((events) =>
    render(
      events.map((event) => <div role="row">{event.http?.url ?? event.message}</div>),
      root,
    ),
  );
  return { destroy: () => element.remove() };
}
