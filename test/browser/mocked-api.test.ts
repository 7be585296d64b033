// The npm entry, from source, with msw answering from its service worker.
import { expect } from 'chai';
import { http, HttpResponse } from 'msw';
import { setupWorker } from 'msw/browser';
import { init } from '../../src/index.js';

describe('with msw', () => {
  const reports = [];
  const worker = setupWorker(
    http.post('/shop/order', () => HttpResponse.json({ error: 'out of stock' }, { status: 500 })),
    http.get('/shop/cart', () => HttpResponse.json({ items: 2 })),
    http.post(
      '/shop/reports',
      async ({ request }) => (reports.push(await request.json()), new HttpResponse(null, { status: 204 })),
    ),
  );
  afterEach(() => worker.stop());

  for (const order of ['before', 'after']) {
    it(`started ${order} the recorder, a failure is reported with what led to it`, async () => {
      const start = () => worker.start({ quiet: true, onUnhandledRequest: 'bypass' });
      const faults = [];
      if (order === 'before') await start();
      const client = init({
        store: false,
        overlay: false,
        upload: { url: '/shop/reports' },
        onError: (fault) => faults.push(fault),
      });
      if (order === 'after') await start();
      expect(await (await fetch('/shop/cart')).json()).to.eql({ items: 2 });
      await fetch('/shop/order', { method: 'POST', body: '{"item":7}' });
      await client.flush();
      await client.stop();

      const requests = reports
        .splice(0)
        .flatMap((report) => report.events.filter((event) => event.http?.url.includes('/shop/')));
      expect(requests.map((event) => event.http.responseBody.text)).to.eql([
        '{"items":2}',
        '{"error":"out of stock"}',
      ]);
      expect(faults).to.eql([]);
    });
  }
});
