import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { leaveBy, recorded, recordedPage, storedText, uploaded, useBrowser } from '../../support/e2e.js';
import { pause, until } from '../../support/until.js';
import { messages, startReceiver } from './receiver.js';

const visit = useBrowser();
const start = (t, options) => startReceiver(visit, t, options);

describe('a report', () => {
  test('has the context before the failure, requests in flight, and who and what it is about', async (t) => {
    const { page, site, attempts } = await start(t, {
      upload: { context: 3, headers: { 'x-key': 'k' } },
      release: '2.0',
      user: { id: 7 },
    });
    await page.evaluate('glowbug.flush()');
    await page.evaluate(`fetch('/hang'); for (const n of 'abcde') glowbug.logger.info(n); glowbug.logger.err('failure');
      for (let n = 0; n < 50; n++) glowbug.logger.debug('noise'); glowbug.flush()`);
    const [{ events, id, timestamp, userAgent, environment, ...report }] = site.reports;
    assert.deepEqual(report, { v: 1, reason: 'error', release: '2.0', user: { id: 7 }, url: `${site.url}/` });
    assert.deepEqual(messages(events), ['c', 'd', 'e', 'failure', 'noise', 'noise', 'noise']);
    assert.equal(events.find((event) => event.http).http.outcome, 'pending');
    assert.deepEqual(
      [attempts[0].headers['content-type'], attempts[0].headers['x-key']],
      ['text/plain', 'k'],
    );
    assert.deepEqual(await recorded(page, 'http'), [], 'the upload itself is not recorded');
  });

  test('has an HTTP error that is still arriving as pending, not as a second failure', async (t) => {
    const { page, site } = await start(t);
    site.routes['/stalls'] = (_, response) => response.writeHead(500).write('half');
    await page.evaluate(
      `fetch('/stalls').then((response) => { response.text(); glowbug.logger.err('failure'); }).then(glowbug.flush)`,
    );
    const { priorityName, http } = site.reports[0].events.find((event) => event.http);
    assert.deepEqual([priorityName, http.outcome, http.status], ['INFO', 'pending', 500]);
  });

  test('has the XHR whose own handler threw', async (t) => {
    const { page, site, arrival } = await start(t, { allow: /no such field/ });
    await page.evaluate(`xhr = new XMLHttpRequest(); xhr.onreadystatechange = () => { if (xhr.readyState === 4) throw new Error('no such field'); };
      xhr.open('GET', '/elsewhere'); xhr.send()`);
    await arrival('Error: no such field');
    assert.equal(site.reports[0].events.find((event) => event.http).http.responseBody.text, '<p>');
  });

  test('keeps its context within the byte limit, and arrives whole far above 64 KiB', async (t) => {
    const { page, site } = await start(t);
    await page.evaluate(
      `for (let n = 0; n < 30; n++) glowbug.logger.info('' + n, { filler: 'x'.repeat(100_000) }); glowbug.logger.err('failure'); glowbug.flush()`,
    );
    assert.deepEqual(messages(uploaded(site)), [
      ...Array.from({ length: 20 }, (_, n) => `${n + 10}`),
      'failure',
    ]);
    assert.equal(new Set(site.reports.map(({ id }) => id)).size, 1, 'its parts have one id');
  });

  test('by hand has a note, an id to quote, and earlier page loads, less what was delivered', async (t) => {
    const { page, site } = await start(t);
    await page.evaluate(
      `glowbug.logger.err('delivered'); glowbug.flush().then(() => glowbug.logger.info('not yet'))`,
    );
    await page.reload();
    const id = await page.evaluate(`glowbug.report('It froze, password=abc')`);
    assert.match(id, /^\w{4}-\w{4}-\w{4}$/);
    const { reason, note, events } = site.reports.find((report) => report.id === id);
    assert.deepEqual([reason, note], ['manual', 'It froze, password=[masked]']);
    assert.deepEqual(messages(events), ['not yet', `Report: ${note}`]);
  });

  test('follows `on` and the uploader’s filters', async (t) => {
    const { page, site } = await start(t, {
      upload: { on: 'warn', filters: [{ name: 'message', regexp: '^db' }] },
    });
    await page.evaluate(
      `fetch('/hang'); glowbug.logger.err('other'); glowbug.logger.info('db a'); glowbug.logger.warn('db b'); glowbug.flush()`,
    );
    assert.deepEqual(
      uploaded(site).map((event) => event.message),
      ['db a', 'db b'],
    );
  });

  test('is not caused by a 4xx, an abort or harmless noise', async (t) => {
    const { page, attempts } = await start(t, { allow: /ResizeObserver/ });
    await page.evaluate(`reportError(new Error('ResizeObserver loop limit exceeded'));
      Promise.allSettled([fetch('/none'), fetch('/hang', { signal: AbortSignal.abort() })]).then(glowbug.flush)`);
    assert.deepEqual(attempts, []);
  });

  test('is not caused by leaving with requests in flight, which stay in the record', async (t) => {
    const { page, attempts } = await start(t);
    await page.evaluate(
      `void fetch('/hang').catch(() => {}); xhr = new XMLHttpRequest(); xhr.open('GET', '/hang'); xhr.send()`,
    );
    await page.reload();
    await page.evaluate('glowbug.flush()');
    assert.equal((await recorded(page, 'http')).length, 2);
    assert.deepEqual(attempts, []);
  });
});

describe('the uploader’s own traffic', () => {
  const pageWith = (first) =>
    `<script>${first}</script>${recordedPage({ upload: { url: '/reports' }, overlay: false })}`;

  test('that a blocker refuses causes no error and no further report', async (t) => {
    const { page } = await visit(
      t,
      pageWith(`tries = 0; fetch = () => { tries++; throw new TypeError('blocked'); }`),
    );
    await page.evaluate(`glowbug.logger.err('failure'); glowbug.flush()`);
    await until(() => page.evaluate('tries > 1'));
    assert.deepEqual(
      (await recorded(page)).map((event) => event.source),
      ['navigation', 'app'],
    );
    assert.equal((await storedText(page)).match(/"reason"/g).length, 1);
  });

  test('is not recorded, even when a polyfill sends it by XHR', async (t) => {
    const polyfill = `fetch = (url, { method, body }) => new Promise((done) => { const xhr = new XMLHttpRequest(); xhr.open(method, url);
      xhr.onload = () => done(new Response(null, { status: xhr.status })); xhr.send(body); })`;
    const { page, site } = await visit(t, pageWith(polyfill));
    await page.evaluate(`glowbug.logger.err('failure'); glowbug.flush()`);
    assert.deepEqual([site.reports.length, await recorded(page, 'http')], [1, []]);
  });

  test('fits what is left of the keepalive budget when the page has used most of it', async (t) => {
    const { page, arrival } = await start(t);
    await page.evaluate(`fetch('/hang', { method: 'POST', keepalive: true, body: 'x'.repeat(50_000) }).catch(() => {});
      for (let n = 0; n < 20; n++) glowbug.logger.info('context', { filler: 'x'.repeat(2000) });
      glowbug.logger.err('last words'); location = '/elsewhere'`);
    await arrival('last words');
  });
});

describe('the outbox', () => {
  test('waits out 5xx with growing pauses, and keeps the order', async (t) => {
    const { page, site, attempts, arrival } = await start(t, {
      respond: (_, count) => (count < 2 ? 503 : 204),
    });
    await page.evaluate(
      `glowbug.logger.err('first'); glowbug.flush().then(() => glowbug.logger.err('second'))`,
    );
    await arrival('second');
    assert.deepEqual(messages(uploaded(site)), ['first', 'second']);
    assert.ok(attempts[1].time - attempts[0].time >= 1000 && attempts[2].time - attempts[1].time >= 2000);
    await page.evaluate('glowbug.flush()');
    assert.doesNotMatch(await storedText(page), /"reason"/);
  });

  test('honours Retry-After, also after a reload', async (t) => {
    const { page, attempts, arrival } = await start(t, {
      respond: (_, count) => (count ? 204 : [429, { 'retry-after': '3' }]),
    });
    await page.evaluate(`glowbug.logger.err('limited'); glowbug.flush()`);
    await page.reload();
    await arrival('limited');
    assert.ok(attempts[1].time - attempts[0].time >= 3000);
  });

  test('lasts through offline', async (t) => {
    const { page, arrival, attempts } = await start(t);
    await page.setOfflineMode(true);
    await page.evaluate(`glowbug.logger.err('offline'); glowbug.flush()`);
    assert.deepEqual(attempts, []);
    await page.setOfflineMode(false);
    await arrival('offline');
  });

  test('lasts through a closed tab, and is then sent once by several', async (t) => {
    let status = 500;
    const { page, site, openTab, arrival } = await start(t, { respond: () => status });
    await page.evaluate(
      `(async () => { for (const n of 'abc') { glowbug.logger.err(n); await glowbug.flush(); } })()`,
    );
    await page.close();
    await pause(500);
    status = 204;
    const tabs = await Promise.all([openTab(), openTab(), openTab()]);
    await Promise.all(tabs.map((tab) => tab.evaluate('glowbug.flush()')));
    await arrival('c');
    await pause(1200);
    assert.deepEqual(messages(uploaded(site)), ['a', 'b', 'c']);
  });

  test('splits on 413, down to an event without its bulk', async (t) => {
    const { page, site } = await start(t, { respond: (body) => (body.length > 30_000 ? 413 : 204) });
    await page.evaluate(`for (const n of 'abcde') glowbug.logger.info(n, { filler: 'x'.repeat(20_000) });
      glowbug.logger.err('huge', { filler: 'x'.repeat(50_000) }); glowbug.flush()`);
    assert.deepEqual(
      uploaded(site)
        .filter((event) => event.source === 'app')
        .map(({ extra }) => extra.filler?.length ?? extra.leftOut),
      [...Array(5).fill(20_000), 'too-large'],
    );
    assert.equal(new Set(site.reports.map((report) => report.id)).size, 1);
  });

  test('keeps a refused report for the next page load, holding up no other', async (t) => {
    let refuses = true;
    const respond = (body) => (refuses && body.includes('"refused"') ? 403 : 204);
    const { page, site, arrival } = await start(t, { respond, allow: /status 403/ });
    await page.evaluate(
      `glowbug.logger.err('refused'); glowbug.flush().then(() => glowbug.logger.err('next')).then(glowbug.flush)`,
    );
    assert.deepEqual(messages(uploaded(site)), ['next']);
    refuses = false;
    await page.reload();
    await arrival('refused');
  });
});

describe('an error just before leaving', () => {
  for (const [name, upload] of Object.entries({
    'by beacon': {},
    'with headers': { headers: { 'x-key': 'k' } },
  })) {
    test(`arrives ${name}, and its large context on the next visit`, async (t) => {
      const { page, site, arrival } = await start(t, { upload, allow: /last words/ });
      await page.evaluate('glowbug.flush()');
      await page.evaluate(`glowbug.logger.info('large', { filler: 'x'.repeat(200_000) });
        addEventListener('beforeunload', () => { throw new Error('last words'); }); location = '/elsewhere'`);
      await arrival('Error: last words');
      await page.waitForSelector('p');
      await page.goto(site.url);
      assert.equal((await arrival('large')).extra.filler.length, 200_000);
    });
  }

  test('arrives when thrown as the script starts, or from the page’s own pagehide', async (t) => {
    const { page, site, arrival } = await start(t, { allow: /thrown/ });
    site.routes['/short'] = recordedPage(
      { upload: { url: '/reports' } },
      `<script>
      onpagehide = () => { throw new Error('thrown last'); }; location.replace('/elsewhere'); throw new Error('thrown first');</script>`,
    );
    await leaveBy(page, `location = '/short'`);
    await arrival('Error: thrown first');
    await arrival('Error: thrown last');
  });
});

describe('a loop', () => {
  const total = (events) => events.reduce((sum, event) => sum + (event.count ?? 1), 0);

  test('of errors becomes a count, and hides no different error', async (t) => {
    const { page, site } = await start(t, { allow: /again|different/ });
    await page.evaluate(`new Promise((done) => { let n = 0; const timer = setInterval(() => {
      if (++n === 400) clearInterval(timer), setTimeout(done);
      throw new Error(n === 300 ? 'different' : 'again'); }); }).then(glowbug.flush)`);
    const errors = uploaded(site).filter((event) => event.error);
    assert.equal(total(errors), 400);
    assert.ok(
      errors.length < 12 && site.reports.length < 6,
      `${errors.length} events in ${site.reports.length} reports`,
    );
    assert.ok(errors.some((event) => event.message === 'Error: different'));
  });

  test('of large, different failures all arrive, the later ones without their bulk', async (t) => {
    const { page, site } = await start(t);
    await page.evaluate(
      `for (let n = 0; n < 60; n++) glowbug.logger.err('row ' + n, { filler: 'x'.repeat(500_000) }); glowbug.flush()`,
    );
    const failures = uploaded(site).filter((event) => event.priority === 3);
    assert.deepEqual([failures.length, failures.filter((event) => event.extra.filler).length], [60, 8]);
  });

  test('of failing requests or of numbered messages is counted too', async (t) => {
    const { page, site } = await start(t);
    await page.evaluate(`(async () => { for (let n = 0; n < 40; n++) await (await fetch('/fail')).text();
      for (let n = 0; n < 3000; n++) glowbug.logger.err('row ' + n); glowbug.logger.err('different'); await glowbug.flush(); })()`);
    const failures = uploaded(site).filter((event) => event.priority === 3);
    assert.equal(total(failures), 3041);
    assert.ok(failures.length < 300);
    assert.ok(messages(failures).includes('different'));
    assert.equal((await recorded(page, 'http')).length, 40, 'the record has each request');
  });
});
