import assert from 'node:assert/strict';
import { test } from 'node:test';
import { recorded, recordedPage, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { until } from '../../support/until.js';
import { drive, WIDE } from '../overlay/driver.js';

const visit = useBrowser({ ...WIDE, args: ['--host-resolver-rules=MAP shop.test 127.0.0.1'] });

const APP = recordedPage(
  `{ upload: { url: '/reports' }, user: () => ({ id: sessionStorage.user, plan: Math.random() }) }`,
  `<script>
    signIn = (name) => { sessionStorage.user = name; return fetch('/me?' + name).then((response) => response.text()); };
    signOut = () => { sessionStorage.clear(); localStorage.clear(); };
    fail = (message) => { glowbug.logger.err(message); return glowbug.flush(); };
  </script>`,
);

async function start(t, host = 'shop.test') {
  const me = (request, response) =>
    reply(response, 200, 'text/plain', `profile of ${request.url.split('?')[1]}`);
  const started = await visit(t, { '/': APP, '/me': me }, { path: '', allow: /^hers$/ });
  const url = started.site.url.replace('127.0.0.1', host);
  await started.page.goto(url);
  const reportOf = (message) =>
    until(() => started.site.reports.find(({ events }) => events.some((event) => event.message === message)));
  return { ...started, url, reportOf };
}

const profilesIn = (value) => [...new Set(JSON.stringify(value).match(/(?<=profile of )\w+/g))];

async function overlayRows(page) {
  await page.evaluate('glowbug.open()');
  return (await drive(page).texts('.root')).join();
}

for (const between of ['nothing', 'a reload']) {
  test(`the next user's reports and overlay have nothing of the first, with ${between} in between`, async (t) => {
    const { page, context, url, reportOf } = await start(t);
    await page.evaluate(`signIn('ann').then(() => fail('first')).then(signOut)`);
    if (between === 'a reload') await page.reload();
    await page.evaluate(`fetch('/me?nobody').then((response) => response.text())`);
    await page.evaluate(`signIn('bob').then(() => fail('second'))`);
    const second = await reportOf('second');
    assert.deepEqual([second.user.id, profilesIn(second)], ['bob', ['bob']]);
    assert.deepEqual(profilesIn(await recorded(page)), ['bob']);
    const rows = await overlayRows(page);
    assert.deepEqual([rows.includes('bob'), rows.includes('ann')], [true, false]);

    await page.reload();
    await page.evaluate(`fail('third')`);
    assert.deepEqual(profilesIn(await reportOf('third')), ['bob']);
    const tab = await context.newPage();
    await tab.goto(`${url}/#glowbug`);
    assert.doesNotMatch(await overlayRows(tab), /ann|bob/, 'nobody is signed in there');
  });

  test(`a failure after a sign-out keeps its context and its user, with ${between} in between`, async (t) => {
    const { page, reportOf } = await start(t);
    await page.evaluate(`signIn('ann').then(glowbug.flush).then(signOut)`);
    if (between === 'a reload') await page.reload();
    await page.evaluate(`fail('expired')`);
    const report = await reportOf('expired');
    assert.deepEqual([report.user.id, profilesIn(report)], ['ann', ['ann']]);
    assert.deepEqual(profilesIn(await recorded(page)), [], 'the next person may be at the browser');
  });
}

test('failures on both sides of a quick change of user go into two reports', async (t) => {
  const { page, reportOf } = await start(t);
  await page.evaluate(
    `signIn('ann').then(() => { console.error('hers'); return signIn('bob'); }).then(() => fail('his'))`,
  );
  const [hers, his] = [await reportOf('hers'), await reportOf('his')];
  assert.deepEqual(
    [hers.user.id, profilesIn(hers), his.user.id, profilesIn(his)],
    ['ann', ['ann'], 'bob', ['bob']],
  );
});

test('what the page loaded before it knew its first user, or the same user again, stays in their reports', async (t) => {
  const { page, reportOf } = await start(t);
  for (const visitName of ['first', 'second']) {
    await page.evaluate(
      `fetch('/me?${visitName}').then((response) => response.text()).then(() => signIn('ann')).then(() => fail('${visitName}')).then(signOut)`,
    );
    assert.ok(profilesIn((await reportOf(visitName)).events).includes(visitName));
    await page.reload();
  }
});

test('in development the overlay shows every account, though reports keep them apart', async (t) => {
  const { page, reportOf } = await start(t, '127.0.0.1');
  await page.evaluate(`signIn('ann').then(() => signIn('bob')).then(() => fail('his'))`);
  assert.deepEqual(
    [profilesIn(await recorded(page)), profilesIn(await reportOf('his'))],
    [['ann', 'bob'], ['bob']],
  );
});

test("the next user's first click is in their report", async (t) => {
  const { page, reportOf } = await start(t);
  await page.evaluate(`signIn('ann').then(() => { sessionStorage.user = 'bob'; })`);
  await page.mouse.click(20, 20, { delay: 30 });
  await page.evaluate(`fail('first')`);
  const { user, events } = await reportOf('first');
  assert.deepEqual([user.id, events.map(({ source }) => source)], ['bob', ['click', 'app']]);
});

test("an open feedback form does not send one user's words as the next user's", async (t) => {
  const { page, site } = await start(t);
  await page.evaluate(`signIn('ann').then(() => { window.result = glowbug.feedback(); })`);
  await page.waitForSelector('>>> dialog[open]');
  await page.keyboard.type('My salary is wrong');
  await page.evaluate(`signIn('bob')`);
  await page.click('>>> [type=submit]');
  assert.equal(await page.evaluate('result'), undefined);
  assert.deepEqual([await page.$('>>> dialog'), site.reports], [null, []]);
});
