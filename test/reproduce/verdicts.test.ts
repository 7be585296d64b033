// When a run may say "not reproduced", and what it says when it may not.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { button, check, clicks, FIXED, record, replay, REPRODUCED, responds } from './pages.js';

const fillsAndSends = (text) => async (page) => {
  await page.locator('#t').fill(text);
  await page.click('button');
};

describe('the verdict', { concurrency: 4 }, () => {
  it('is about the failure that was asked for', () =>
    check(
      {
        html: button('A', 'boom()') + button('B', 'null.second'),
        async user(page) {
          for (const name of ['A', 'B']) {
            await page.clock.runFor(20);
            await clicks(name)(page);
          }
        },
        fails: /second/,
        inOneReport: true,
      },
      [{ html: button('A', 'boom()') + button('B', ''), choice: { text: 'BOOM' } }, REPRODUCED],
      [{ isFixed: true, choice: { text: 'boom' } }, /^not reproduced: Error: boom/m],
      [{ isFixed: true }, /^reproduced: TypeError.*second/m],
      [{ html: button('A', 'boom()'), isQuick: true }, REPRODUCED],
      [{ html: button('A', 'boom()'), isQuick: true, choice: { text: 'second' } }, /^unknown: Step 3/m],
    ));

  it('asks the server about a 500 that an error followed', () => {
    const html = button('Pay', "fetch('/pay').then((r) => r.ok || boom())");
    const asking = (status) => ({
      live: true,
      choice: { text: '500' },
      routes: { '/pay': responds({}, undefined, status) },
    });
    return check(
      { html, user: clicks('Pay'), routes: asking(500).routes },
      [asking(200), /^not reproduced/m],
      [asking(500), /^reproduced: GET .*500/m],
    );
  });

  it('is unknown after a request without a response, and not after fewer requests', () => {
    const saving = (path) =>
      button('Save', `fetch('${path}', { method: 'POST' }).then((r) => r.ok && boom())`);
    return check(
      { html: saving('/save'), user: clicks('Save'), routes: { '/save': responds({ id: 1 }) } },
      [{ html: saving('/store') }, /^unknown: .*POST .*\/store got a 501.*--live/m],
      [{ html: button('Save', '') }, /^not reproduced/m],
      [
        {
          html: button(
            'Save',
            "fetch('/save', { method: 'POST' }).then(() => fetch('/next', { method: 'POST' }))",
          ),
        },
        /^not reproduced/m,
      ],
      [{ html: button('Save', 'null.other') }, /^unknown: .*error that the user did not have/m],
      [{ html: `${button('Save', '')}<script src="/app.js"></script>` }, /^unknown: .*app.js with 404/m],
    );
  });

  it('is known when the fixed page goes on to a request that the user never reached', () =>
    check(
      { html: button('Save', "boom(); fetch('/save', { method: 'POST' })"), user: clicks('Save') },
      FIXED,
    ));

  it('is unknown if the user made more steps than the report holds', async () => {
    const html = button('More', '(window.count = -~window.count) > 6 && boom()');
    const report = await record({ html, user: clicks(...Array(7).fill('More')), upload: { context: 4 } });
    const { output } = await replay(report, { html });
    assert.match(output, /^unknown: .*lacks the beginning.*--start/m);
  });

  it('is known if the steps that the report lacks came before the last page load', () =>
    check(
      {
        html: button('More', '') + button('Go', 'boom()'),
        async user(page) {
          await clicks(...Array(7).fill('More'))(page);
          await page.reload();
          await clicks('Go')(page);
        },
        upload: { context: 8 },
      },
      [{}, REPRODUCED],
      FIXED,
    ));

  const LATE_START = `<script>consent = () => (glowbug = glowbug.init({ upload: { url: '/reports' } }))</script>`;
  for (const [when, action, enabled] of [
    ['after clear()', 'glowbug.clear()', true],
    ['when the recorder starts after consent', 'consent()', false],
  ])
    it(`is unknown ${when}, as earlier steps may matter`, () =>
      check(
        {
          html:
            LATE_START + button('Arm', 'window.isArmed = true') + button('Go', 'window.isArmed && boom()'),
          enabled,
          async user(page) {
            await clicks('Arm', 'Arm')(page);
            await page.evaluate(`Promise.resolve(${action}).then(() => {})`);
            await clicks('Go')(page);
          },
        },
        [{}, /^unknown: .*lacks the beginning/m],
      ));

  it('is unknown after an event that is not recorded, and known after a timer', async () => {
    const broadcast = {
      html: `${button('Load', '')}<script>(channel = new BroadcastChannel('news')).onmessage = boom</script>`,
      async user(page) {
        await clicks('Load')(page);
        await page.waitForTimeout(1100);
        await page.evaluate(`new BroadcastChannel('news').postMessage(1)`);
      },
    };
    await check(broadcast, [{}, /^unknown: .*an event that is not recorded.*--test/m]);
    await check({ html: button('Wait', 'setTimeout(boom, 1100)'), user: clicks('Wait') }, FIXED);
  });

  it('is unknown if the user’s page came back from the back/forward cache', async () => {
    const html = button('Go', 'boom()');
    const report = await record({ html, user: clicks('Go') });
    const load = report.events.find(({ source }) => source === 'navigation');
    report.events.push({ ...load, id: `${load.id}.again`, extra: { ...load.extra, type: 'restore' } });
    assert.match((await replay(report, { html, isFixed: true })).output, /^unknown: .*back\/forward cache/m);
  });

  it('is unknown if the failing code reads a response that was not recorded', () => {
    const html = button('Pay', "fetch('/card').then((r) => r.json()).then(({ card }) => card.last)");
    const routes = (card) => ({ '/card': responds({ card }) });
    return check(
      { html, user: clicks('Pay'), routes: routes(null), capture: { ignore: ['/card'] }, fails: /last/ },
      [{ routes: routes({ last: 4 }) }, /^unknown: .*\/card is not in the report.*capture\.ignore/m],
    );
  });

  it('does not take an earlier step’s error with the same message for the user’s', async () => {
    const page = (first, second) => button('Invoice', first) + button('Receipt', second);
    const report = await record({ html: page('', 'boom()'), user: clicks('Invoice', 'Receipt') });
    // The times are set here, so that they do not depend on the machine's speed.
    const [receipt, error] = report.events.slice(-2);
    receipt.timestamp += 1500;
    error.timestamp = receipt.timestamp + 5;
    assert.match((await replay(report, { html: page('boom()', '') })).output, /^unknown: .*came at step 2/m);
    assert.match((await replay(report, { html: page('boom()', 'boom()') })).output, REPRODUCED);
  });

  it('has the typing that made a framework print an error', () =>
    check(
      {
        html: `<input id=t oninput="try { boom() } catch (error) { console.error(error) }">`,
        user: (page) => page.locator('#t').pressSequentially('Rotterdam', { delay: 80 }),
        capture: { inputs: 'values' },
      },
      [{}, REPRODUCED],
    ));

  it('empties a field that the user typed in and emptied at once', () =>
    check(
      {
        html: '<input id=t oninput="value || boom()">',
        async user(page) {
          await page.locator('#t').press('a');
          await page.keyboard.press('Backspace');
        },
        capture: { inputs: 'values' },
      },
      [{}, REPRODUCED],
    ));

  it('says that --live would ask the server, and that a 401 wants a sign-in', () =>
    check(
      {
        html: button('Pay', "fetch('/pay').then((r) => r.ok || boom())"),
        user: clicks('Pay'),
        routes: { '/pay': responds({}, undefined, 500) },
      },
      [{}, /^Failed as they did for the user.*--live.*\n.*\/pay/m],
      [
        {
          live: true,
          isFixed: true,
          choice: { text: '500' },
          routes: { '/pay': responds({}, undefined, 401) },
        },
        /^unknown: .*401.*--storage-state/m,
      ],
    ));

  it('suggests leaving out the storage state where that hides the user’s sign-in', () =>
    check(
      {
        html: `<input id=t type=password>${button('Sign in', 'boom()')}`,
        user: fillsAndSends('hunter2xyz'),
      },
      [
        { html: 'Hello', stored: { auth: 'mine' }, isQuick: true },
        /^unknown: Step 2.*without --storage-state/m,
      ],
    ));

  it('names a redirect to the sign-in page, which a storage state avoids', () => {
    const html = button('Go', "throw new Error('boom')");
    const routes = {
      '/login': 'Please sign in',
      '/': (request, response) =>
        (request.headers.cookie
          ? responds(html, 'text/html')
          : responds('', 'text/html', 302, { location: '/login' }))(request, response),
    };
    const cookies = [{ name: 'session', value: 'mine', domain: '127.0.0.1', path: '/' }];
    return check(
      { html, user: clicks('Go') },
      [{ routes, isQuick: true }, /^unknown: .*redirected to \/login.*--storage-state/m],
      [{ routes, storageState: { cookies, origins: [] } }, REPRODUCED],
    );
  });

  it('keeps the developer’s token when a sign-in is replayed', async () => {
    const html = button(
      'Sign in',
      "fetch('/session', { method: 'POST' }).then((r) => r.text()).then((text) => { localStorage.setItem('auth', text); ran = localStorage.auth; boom() })",
    );
    const report = await record({
      html,
      user: clicks('Sign in'),
      routes: { '/session': responds({ token: 'Zq81hTk20sLmPa77' }) },
    });
    assert.equal((await replay(report, { html, stored: { auth: 'mine' } })).ran, 'mine');
  });

  it('tells the formats of one URL apart, and asks the server for a truncated body', () => {
    const html = `<script type=module>await (await fetch('/parts', { headers: { accept: 'application/json' } })).json();
      if ((await (await fetch('/parts', { headers: { accept: 'text/html' } })).text())[0] === '<') show();</script>`;
    const parts = (page) => ({
      '/parts': (request, response) =>
        (request.headers.accept === 'text/html' ? responds(page, 'text/html') : responds({}))(
          request,
          response,
        ),
    });
    const routes = parts('<p>part</p>'.repeat(17_000));
    return check(
      { html, user: clicks('Go'), routes },
      [{ routes }, REPRODUCED],
      [{ routes, isFixed: true }, /^not reproduced/m],
      [{ routes: parts('<p>other</p>'), isFixed: true }, /^unknown: .*cut short.*is different/m],
      [{ isQuick: true }, /^unknown: .*\/parts was cut short.*404/m],
    );
  });

  it('calls a value of the right length a guess, and tries others', () =>
    check(
      {
        html: `<input id=t oninput="b.hidden = !'warehouse'.includes(value)"><button id=b onclick="fetch('/stock?state=sold').then(boom)">Open</button>`,
        user: fillsAndSends('ware'),
        routes: { '/stock': responds({}) },
      },
      [{ isQuick: true }, /"sold" \(a guess\)[^]*^reproduced/m],
    ));

  it('is unknown after a guess that the page would have sent anyway', () =>
    check(
      {
        html: `<input id=t>${button('Open', "fetch('/stock?state=sold').then(() => /^w/.test(t.value) && boom())")}`,
        user: fillsAndSends('ware'),
        routes: { '/stock': responds({}) },
      },
      [{}, /^unknown: .*"sold" was a guess.*--value/m],
    ));

  it('recovers typed text that is the whole body of a request', () =>
    check(
      {
        html: `<textarea id=t></textarea>${button('Send', "JSON.parse(t.value); fetch('/o', { method: 'POST', body: t.value }).then(boom)")}`,
        user: fillsAndSends('{"size": 3}'),
        routes: { '/o': responds({}) },
      },
      [{}, REPRODUCED],
      FIXED,
    ));

  it('matches a clock reading inside a value, and replays a 303 without a Location', () =>
    check(
      {
        html: `<script type=module>await fetch('/orders?created_at=lte.' + new Date().toISOString());
          if ((await (await fetch('/act', { method: 'POST' })).text()) === 'done') show();</script>`,
        user: clicks('Go'),
        routes: { '/orders': responds([]), '/act': responds('done', 'text/plain', 303) },
      },
      [{}, REPRODUCED],
      FIXED,
    ));
});
