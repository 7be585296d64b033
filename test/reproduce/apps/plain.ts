import {
  button,
  el,
  field,
  form,
  get,
  isFixed,
  late,
  post,
  press,
  sleep,
  stream,
  type,
  unlessFixed,
} from './kit.js';

export default {
  'a null in the first response': {
    api: { '/api/me': { name: 'Ada', address: null } },
    async page(root) {
      const me = await get('/api/me');
      root.append(unlessFixed(() => me.address.city) ?? 'No address');
    },
    user() {},
    fails: /city/,
  },
  'HTML where JSON was expected': {
    api: { '/api/stock': ({ response }) => void response.end('<b>Warning</b>{"left":3}') },
    page(root) {
      const check = () => get('/api/stock').catch((error) => unlessFixed(() => Promise.reject(error)));
      root.append(button('Check stock', check));
    },
    user: (page) => press(page, 'Check stock'),
    fails: /JSON|stock/,
  },
  'a 500 that the page takes for data': {
    api: { '/api/order': ({ response }) => void response.writeHead(500).end('{"error":"down"}') },
    page(root) {
      async function order() {
        const { lines } = await post('/api/order', { sku: 1 });
        unlessFixed(() => lines.length);
      }
      root.append(button('Order', order));
    },
    user: (page) => press(page, 'Order'),
    fails: /length/,
  },
  'a network error': {
    api: { '/api/save': ({ response }) => void response.destroy() },
    page(root) {
      const save = () => post('/api/save', {}).catch((error) => unlessFixed(() => error.response.status));
      root.append(button('Save', save));
    },
    user: (page) => press(page, 'Save'),
    fails: /status/,
  },
  'a request that hangs': {
    api: { '/api/slow': () => new Promise(() => {}) },
    page(root) {
      async function load() {
        const data = await get('/api/slow', { signal: AbortSignal.timeout(400) }).catch(() => undefined);
        unlessFixed(() => data.rows);
      }
      root.append(button('Load', load));
    },
    user: (page) => press(page, 'Load'),
    fails: /rows/,
  },
  'two responses in the wrong order': {
    api: { '/api/user': () => late(400, { currency: 'EUR' }), '/api/cart': { total: 5 } },
    page(root) {
      let user;
      const loading = get('/api/user').then((result) => (user = result));
      get('/api/cart').then(async ({ total }) => {
        if (isFixed()) await loading;
        root.append(`${total} ${user.currency}`);
      });
    },
    user() {},
    fails: /currency/,
  },
  'a double click that submits twice': {
    api: { '/api/pay': ({ count }) => late(200, count > 1 ? { duplicate: true } : { receipt: { id: 1 } }) },
    page(root) {
      let isPaying = false;
      async function pay() {
        if (isFixed() && isPaying) return;
        isPaying = true;
        root.append((await post('/api/pay', {})).receipt.id);
      }
      root.append(button('Pay', pay));
    },
    user: (page) => page.getByText('Pay').dblclick(),
    fails: /'id'/,
  },
  'a form whose values choose the response': {
    api: {
      '/api/ship': ({ query }) => ({ rates: query.zip === '99501' && query.speed === 'air' ? null : [] }),
    },
    page(root) {
      async function quote(values) {
        const { rates } = await get(`/api/ship?${new URLSearchParams(values)}`);
        unlessFixed(() => rates.map(String));
      }
      const speeds = el('select', { name: 'speed' }, el('option', {}, 'road'), el('option', {}, 'air'));
      const gift = field('Gift', { name: 'gift', type: 'checkbox' });
      root.append(form(quote, field('Postcode', { name: 'zip' }), speeds, gift));
    },
    async user(page) {
      await page.locator('select').selectOption('air');
      await page.getByText('Gift').click();
      await type(page, 'Postcode', '99501');
      await page.keyboard.press('Enter');
    },
    fails: /map/,
  },
  'text that is too long and is never sent': {
    hasGuess: true,
    page(root) {
      const count = ({ bio }) => ' '.repeat(isFixed() ? 0 : 20 - bio.length);
      root.append(form(count, field('Bio', { name: 'bio' }), el('button', {}, 'Preview')));
    },
    async user(page) {
      await type(page, 'Bio', 'a story of more than twenty letters', 0);
      await press(page, 'Preview');
    },
    fails: /Invalid count/,
  },
  'state carried to a second page': {
    api: { '/api/item': { id: 7, price: '12.50' } },
    async page(root) {
      if (location.pathname === '/cart')
        return unlessFixed(() => JSON.parse(sessionStorage.item).price.toFixed(2));
      const item = await get('/api/item');
      const add = () => (sessionStorage.item = JSON.stringify(item));
      root.append(button('Add', add), el('a', { href: '/cart' }, 'Cart'));
    },
    async user(page) {
      await press(page, 'Add');
      await page.getByText('Cart').click();
    },
    fails: /toFixed/,
  },
  'Back to an entry without state': {
    page(root) {
      addEventListener('popstate', ({ state }) => unlessFixed(() => state.step));
      root.append(button('Next', () => history.pushState({ step: 2 }, '', '/step/2')));
    },
    async user(page) {
      await press(page, 'Next');
      await sleep(200);
      await page.goBack();
    },
    fails: /step/,
  },
  'a day that is another west of Greenwich': {
    device: { timezoneId: 'America/Los_Angeles' },
    api: { '/api/slots': { date: '2026-03-01', byDay: { 1: ['9:00'] } } },
    async page(root) {
      const { date, byDay } = await get('/api/slots');
      root.append(byDay[new Date(date)[isFixed() ? 'getUTCDate' : 'getDate']()].join());
    },
    user() {},
    fails: /join/,
  },
  'a language without a translation': {
    device: { locale: 'pt-BR' },
    page(root) {
      const words = { 'en-US': { hello: 'Hello' } };
      root.append(button('Greet', () => unlessFixed(() => words[navigator.language].hello)));
    },
    user: (page) => press(page, 'Greet'),
    fails: /hello/,
  },
  'a menu that only a phone has': {
    device: { viewport: { width: 375, height: 667 }, hasTouch: true },
    page(root) {
      const open = () => unlessFixed(() => document.querySelector('aside').classList);
      if (innerWidth < 600) root.append(el('button', { 'aria-label': 'Menu', on: { click: open } }, '☰'));
    },
    user: (page) => page.getByLabel('Menu').tap(),
    fails: /classList/,
  },
  'a stream with an error in the middle': {
    api: {
      '/api/chat': ({ response }) =>
        stream(response, 'text/event-stream', [
          'data: {"delta":{"text":"Hi"}}\n\n',
          'data: {"error":"busy"}\n\n',
        ]),
    },
    page(root) {
      async function ask() {
        const { body } = await fetch('/api/chat', { method: 'POST' });
        for await (const text of body.pipeThrough(new TextDecoderStream()))
          for (const line of text.split('\n\n').filter(Boolean))
            root.append(unlessFixed(() => JSON.parse(line.slice(6)).delta.text) ?? '');
      }
      root.append(button('Ask', ask));
    },
    user: (page) => press(page, 'Ask'),
    fails: /text/,
  },
  'an EventSource message of a new kind': {
    api: {
      '/api/feed': ({ response }) =>
        stream(response, 'text/event-stream', [
          'event: tick\ndata: {"v":[1]}\n\n',
          'event: tick\ndata: {}\n\n',
        ]),
    },
    page() {
      new EventSource('/api/feed').addEventListener('tick', ({ data }) =>
        unlessFixed(() => JSON.parse(data).v.at(0)),
      );
    },
    user() {},
    fails: /'at'/,
  },
  'a WebSocket response to a message': {
    serve(server, { WebSocketServer }) {
      new WebSocketServer({ server }).on('connection', (socket) =>
        socket.on('message', (data) => socket.send(JSON.stringify({ id: JSON.parse(data).id, room: null }))),
      );
    },
    page(root) {
      const socket = new WebSocket(`ws://${location.host}/live`);
      const id = crypto.randomUUID();
      socket.onopen = () => root.append(button('Join', () => socket.send(JSON.stringify({ id, join: 'a' }))));
      socket.onmessage = ({ data }) =>
        JSON.parse(data).id === id && unlessFixed(() => JSON.parse(data).room.members);
    },
    user: (page) => press(page, 'Join'),
    fails: /members/,
  },
  'a write to a new UUID': {
    api: { '/api/drafts/*': { saved: true } },
    page(root) {
      async function save() {
        const url = `/api/drafts/${crypto.randomUUID()}?at=${new Date().toISOString()}`;
        const { saved, draft } = await post(url, {}, 'PUT');
        if (saved) unlessFixed(() => draft.title);
      }
      root.append(button('Save', save));
    },
    user: (page) => press(page, 'Save'),
    fails: /title/,
  },
  'the third poll': {
    api: { '/api/job': ({ count }) => (count < 3 ? { progress: { done: count } } : { finished: true }) },
    page() {
      setInterval(async () => {
        const job = await get(`/api/job?_=${Date.now()}`);
        unlessFixed(() => job.progress.done);
      }, 250);
    },
    user() {},
    fails: /done/,
  },
};
