import { element } from './element.js';

const POLL_MS = 1000;
const MAX_SHOWN = 6;
let shown = '';

async function showReports() {
  const { items } = await (await fetch('/received')).json();
  const ids = items.map(({ id }) => id).join();
  if (ids === shown) return;
  shown = ids;
  document.querySelector('#no-reports').hidden = items.length > 0;
  document.querySelector('#reports').replaceChildren(
    ...items.slice(0, MAX_SHOWN).map(({ id, title, note, received }) => {
      const link = { href: `collector#report=${encodeURIComponent(id)}`, target: '_blank' };
      const details = `${id} · ${new Date(received).toLocaleTimeString()}`;
      return element(
        'li',
        {},
        element('a', link, title ?? note ?? 'Sent by hand'),
        element('small', {}, details),
      );
    }),
  );
}

for (;;) {
  // It fails only once the demo has been stopped.
  await showReports().catch(() => undefined);
  await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}
