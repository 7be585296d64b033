import { expect } from 'chai';
import { inFrame, record, recorder } from '../frames.js';

describe('an error', () => {
  it('keeps its frames, cause, members and own properties', async () => {
    const { of } = await record(async () => {
      const source = `function pay() { const cause = new AggregateError([new RangeError('a'), 'b'], 'both');
        throw cause.cause = Object.assign(new TypeError('top', { cause }), { code: 7 }); } pay();`;
      document.head.append(
        Object.assign(document.createElement('script'), {
          src: reply(source, { type: 'text/javascript' }).replace(/[()]/g, escape),
        }),
      );
      await until(() => unhandled.length);
    });
    const [{ message, priorityName, error }] = of('error');
    expect([message, priorityName]).to.eql(['TypeError: top', 'ERR']);
    expect(error.frames[0]).to.include({ function: 'pay', line: 2 });
    expect(error.value).to.include({ code: 7 });
    expect(error.cause.errors.map((member) => member.message)).to.eql(['a', 'b']);
    expect(error.cause.cause.value).to.equal('[circular]');
  });

  it('can be any value', async () => {
    const { of } = await record(async () => {
      const cycle = {
        big: 10n,
        node: document.body,
        get broken() {
          throw new Error('no');
        },
      };
      const { proxy, revoke } = Proxy.revocable({}, {});
      revoke();
      const event = await new Promise((resolve) =>
        Object.assign(new Image(), { onerror: resolve, src: '/api/reset' }),
      );
      for (const reason of [
        undefined,
        'text',
        Object.assign(cycle, { cycle }),
        { proxy },
        event,
        new DOMException('late', 'TimeoutError'),
      ])
        Promise.reject(reason);
      await until(() => unhandled.length === 6);
    });
    const [nothing, text, cycle, proxy, event, domException] = of('error').map(({ error }) => error);
    expect([nothing.value, text.value, proxy.value]).to.eql([null, 'text', { proxy: '[unreadable]' }]);
    expect(cycle.value).to.eql({
      big: '10',
      node: '[HTMLBodyElement]',
      broken: '[getter]',
      cycle: '[circular]',
    });
    expect(event.value.event).to.equal('error');
    expect(domException).to.include({ name: 'TimeoutError', message: 'late' });
  });

  it('from another origin says how to see it, where the browser hides it', async () => {
    const { of, result } = await record(async () => {
      document.head.append(
        Object.assign(document.createElement('script'), {
          src: OTHER + reply('null.a', { type: 'text/javascript' }),
        }),
      );
      return until(() => unhandled[0]);
    });
    expect(result).to.match(/^Script error/);
    expect(of('error')[0].extra.hint).to.include('crossorigin');
  });

  it('in a loop becomes a count, beside a different one', async () => {
    const { of } = await record(() => {
      const [looping, other] = [new Error('again'), new Error('other')];
      for (let index = 0; index < 500; index++) reportError(index === 400 ? other : looping);
      reportError(new Error('ResizeObserver loop completed with undelivered notifications.'));
    });
    expect(
      of('error').map((event) =>
        [event.error.message.slice(0, 6), event.count ?? 1, event.priorityName].join(' '),
      ),
    ).to.eql([...Array(3).fill('again 1 ERR'), 'other 1 ERR', 'again 496 ERR', 'Resize 1 WARN']);
  });

  it('goes to any logger that registered for it, until it unregisters', async () => {
    const { result } = await record(() => {
      const events = [];
      const logger = glowbug.createLogger({ writers: [{ name: 'memory', events }] });
      const registered = [glowbug.registerErrorHandler(logger), glowbug.registerErrorHandler(logger)];
      reportError(new Error('heard'));
      glowbug.unregisterErrorHandler(logger);
      reportError(new Error('unheard'));
      return [registered, events.map((event) => event.message)];
    });
    expect(result).to.eql([[true, false], ['Error: heard']]);
  });
});

describe('the page’s breadcrumbs', () => {
  it('has console calls as they were at the time', async () => {
    const { of } = await record(() => {
      const cart = { items: 1 };
      console.log('%s has %d%c', 'cart', 1, 'color: red', cart);
      cart.items = 2;
      console.warn('token:', 'abc');
      console.error('failed', new RangeError('far'));
      console.assert(true, 'fine');
      console.assert(false, 'broken');
    });
    expect(of('console').map((event) => `${event.priorityName} ${event.message}`)).to.eql([
      'INFO cart has 1 {"items":1}',
      'WARN token: [masked]',
      'ERR failed RangeError: far',
      'ERR Assertion failed: broken',
    ]);
    expect(of('console')[1].extra).to.eql({ method: 'warn', args: ['token: [masked]'] });
    expect(of('console')[2].error.name).to.equal('RangeError');
  });

  it('has no secret that a console call labels', async () => {
    const { of } = await record(() => {
      console.log('password', 'hunter2');
      console.log('credentials', { user: 'ann', phrase: 'hunter2' });
      console.log('credentials', { phrase: 'hunter2' }, 'sent');
      console.log('saved', 1, 'credentials', { phrase: 'hunter2' });
    });
    expect(of('console')[0].message).to.equal('password [masked]');
    expect(JSON.stringify(of('console'))).not.to.include('hunter2');
  });

  it('does not have what a writer prints or sends', async () => {
    const { events } = await record(async () => {
      glowbug.logger.info('once');
      await pause(600);
    }, `writers: ['console', () => fetch('/api/echo')]`);
    expect(events.map((event) => event.source)).to.eql(['navigation', 'app']);
  });

  it('has failed resources', async () => {
    const { of } = await record(async () => {
      for (const tag of ['img', 'script'])
        await new Promise((onerror) =>
          document.body.append(Object.assign(document.createElement(tag), { onerror, src: '/api/none' })),
        );
    });
    expect(
      of('resource').map((event) => [
        event.extra.tag,
        event.priorityName,
        event.extra.url.endsWith('/api/none'),
      ]),
    ).to.eql([
      ['img', 'WARN', true],
      ['script', 'ERR', true],
    ]);
  });

  it('has CSP violations', async () => {
    const { events } = await inFrame(
      `<meta http-equiv="content-security-policy" content="img-src 'none'">${recorder()}`,
      async () => {
        new Image().src = '/api/reply';
        await new Promise((resolve) => document.addEventListener('securitypolicyviolation', resolve));
      },
    );
    expect(events.find((event) => event.source === 'csp').extra.directive).to.equal('img-src');
  });

  it('has navigations, and clicks without what was typed', async () => {
    const { of, events } = await record(() => {
      history.replaceState(null, '', '/cart#access_token=abc');
      history.replaceState({ same: true }, '');
      history.pushState(null, '', '/pay');
      const input = Object.assign(document.createElement('input'), {
        id: 'name',
        className: 'wide',
        value: 'typed words',
      });
      document.body.append(input);
      input.click();
    });
    expect(
      of('navigation').map(({ extra }) => `${extra.type} ${extra.url.replace(/.*?\d\//, '/').split('?')[0]}`),
    ).to.eql(['load /api/page', 'replace /cart#access_token=[masked]', 'push /pay']);
    expect(of('click')[0].extra.selector).to.equal('html > body > input#name.wide');
    expect(JSON.stringify(events)).not.to.include('typed words');
  });
});
