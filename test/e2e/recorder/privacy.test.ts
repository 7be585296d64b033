import assert from 'node:assert/strict';
import { test } from 'node:test';
import { recorded, recordedPage, storedText, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';

const visit = useBrowser();

/** Every secret has PLANTED in it, and every harmless value KEPT. */
const PLANT = `(async () => {
  const post = (body, headers) => fetch('/api?access_token=PLANTED&author=KEPT1#id_token=PLANTED', { method: 'POST', body, headers }).then((response) => response.text());
  const form = new FormData();
  form.append('password', 'PLANTED');
  form.append('title', 'KEPT2');
  await post(JSON.stringify({ user: { password: 'PLANTED', name: 'KEPT3' }, inner: JSON.stringify({ apiKey: 'PLANTED' }) }), { Authorization: 'Basic PLANTED', 'X-Vendor-Token': 'PLANTED' });
  await post(form);
  await post(new URLSearchParams({ 'user[pwd]': 'PLANTED x', next: '/a?secret=PLANTED' }));
  await post(new Blob(['<login><password>PLANTED</password><user>KEPT4</user></login>']));
  await post(new TextEncoder().encode('\\0\\1 token=PLANTED '));
  await post('{"filler":"' + 'x'.repeat(970) + '","secret":"PLANTED' + 'x'.repeat(100) + '"}');
  await fetch(new Request('/api', { method: 'POST', body: form }));
  await fetch('http://bob:PLANTED@' + location.host).catch(() => {});
  const xhr = new XMLHttpRequest();
  xhr.open('GET', '/api', false);
  xhr.setRequestHeader('X-CSRF', 'PLANTED');
  xhr.send();
  navigator.sendBeacon('/api', 'card 4111 1111 1111 1111');
  history.pushState(null, '', '?session_id=PLANTED');
  console.warn('token:', 'PLANTED');
  console.log('sent', { headers: new Headers({ cookie: 'PLANTED' }) }, new Map([['secret', 'PLANTED']]));
  glowbug.logger.info('sent Bearer PLANTED for KEPT5', { jwt: 'PLANTED', seen: 'eyJPLANTED.eyJPLANTED.PLANTED', customerNo: 'PLANTED', card: 4111111111111111 });
  reportError(Object.assign(new Error('refused password=PLANTED', { cause: { token: 'PLANTED' } }), { config: { data: '{"password":"PLANTED"}' } }));
  await glowbug.report('my password: PLANTED');
})()`;

test('planted secrets are nowhere in IndexedDB, uploads or HAR, and harmless values are', async (t) => {
  const config = `{ upload: { url: '/reports' }, capture: { maxBodyBytes: 1000 }, redact: ['customer_no'], user: { id: 'KEPT6', token: 'PLANTED' },
    processors: [(event) => ({ ...event, extra: { ...event.extra, authToken: 'PLANTED' } })] }`;
  const api = (_, response) =>
    reply(response, 200, 'application/json', '{"refresh_token":"PLANTED","author":"KEPT7"}', {
      'x-api-key': 'PLANTED',
    });
  const { page, site } = await visit(
    t,
    { '/': recordedPage(config), '/api': api },
    { allow: /refused password/ },
  );
  await page.evaluate(PLANT);
  const places = {
    database: await storedText(page),
    uploads: JSON.stringify(site.reports),
    har: JSON.stringify(await page.evaluate('glowbug.har()')),
  };
  for (const [place, text] of Object.entries(places)) {
    const decoded = text.replace(
      /(?<=(?:base64|text)\\*":\\*")[\w+/=]+/g,
      (base64) => `${base64} ${Buffer.from(base64, 'base64')}`,
    );
    assert.equal(/.{0,80}(PLANTED|4111 ?1111)/.exec(decoded)?.[0], undefined, place);
  }
  assert.equal(new Set(places.uploads.match(/KEPT\d/g)).size, 7);
});

test('a hook adds to the masking, and one that throws withholds the event', async (t) => {
  const redact = `(event) => { if (event.extra.explode) throw new Error(event.message); event.message = event.message.replace('bob', 'someone'); }`;
  const { page } = await visit(t, recordedPage(`{ capture: false, redact: ${redact} }`));
  await page.evaluate(
    `glowbug.logger.info('bob token=abc'); glowbug.logger.err('private', { explode: true })`,
  );
  assert.deepEqual(
    (await recorded(page)).map(({ priority, message, extra }) => [priority, message, extra]),
    [
      [6, 'someone token=[masked]', {}],
      [3, 'Withheld: masking this event threw an error', {}],
    ],
  );
});

test('only false turns masking off', async (t) => {
  const { page } = await visit(t, recordedPage({ capture: false, redact: false }));
  await page.evaluate(`glowbug.logger.info('token=abc')`);
  assert.equal((await recorded(page))[0].message, 'token=abc');
});
