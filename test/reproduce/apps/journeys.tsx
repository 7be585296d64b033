// Longer visits, and what else goes on in a production page meanwhile.
import { useActionState, useState } from 'react';
import { ref } from 'vue/dist/vue.esm-bundler.js';
import { button, el, field, form, get, isFixed, late, post, press, sleep, type, unlessFixed } from './kit.js';
import { render } from './react.js';
import { mount } from './vue.js';

export default {
  'a second failure, after one that was reported': {
    api: { '/api/a': ({ response }) => void response.writeHead(500).end('{"retryIn":null}') },
    page(root) {
      async function load() {
        const { retryIn } = await get('/api/a');
        root.append(button('Retry', () => unlessFixed(() => retryIn.seconds)));
      }
      root.append(button('Load', load));
    },
    async user(page) {
      await press(page, 'Load');
      await page.waitForResponse('**/reports');
      await press(page, 'Retry');
    },
    fails: /seconds/,
  },
  'an API on its own origin, and analytics that only production sends': {
    api: {
      '/v1/plans': ({ response }) => void response.setHeader('access-control-allow-origin', '*').end('[{}]'),
      '/collect': {},
    },
    async page(root) {
      const { isProduction } = globalThis.build;
      if (isProduction) addEventListener('click', () => post('/collect', { at: Date.now() }));
      const plans = await get(`${isProduction ? `http://localhost:${location.port}` : '/api'}/v1/plans`);
      const choose = () => unlessFixed(() => plans[0].price.amount);
      root.append(button('Plans', () => root.append(button('Choose', choose))));
    },
    async user(page) {
      await press(page, 'Plans');
      await press(page, 'Choose');
    },
    fails: /amount/,
  },
  'a form that is posted to the server, which redirects': {
    hasGuess: true,
    api: {
      '/api/join': ({ response }) => void response.writeHead(303, { location: '/welcome?step=2' }).end(),
    },
    page(root) {
      if (location.search) return unlessFixed(() => document.querySelector('#tour').dataset);
      root.append(
        el('form', { method: 'post', action: '/api/join' }, field('Name', { name: 'name', required: '' })),
      );
    },
    user: (page) => type(page, 'Name', 'Ada\n'),
    fails: /dataset/,
  },
  'a postcode that must fit a pattern and is never sent': {
    hasGuess: true,
    page(root) {
      const next = () => unlessFixed(() => root.querySelector('#map').dataset);
      const code = field('Code', { pattern: '[0-9]{5}', required: '' });
      root.append(
        form(next, code, field('Guests', { type: 'number', min: 2, max: 8 }), el('button', {}, 'Next')),
      );
    },
    async user(page) {
      await type(page, 'Code', '69001');
      await type(page, 'Guests', '4');
      await press(page, 'Next');
    },
    fails: /dataset/,
  },
  'a quantity of zero that is sent under another name': {
    api: { '/api/cart': ({ body }) => ({ lines: body.lines.filter(({ n }) => n) }) },
    page: mount(`<input aria-label="How many" v-model.number="count" @change="save">`, () => {
      const count = ref(1);
      async function save() {
        const { lines } = await post('/api/cart', { version: 2, lines: [{ sku: 7, n: count.value }] });
        if (!count.value) unlessFixed(() => lines[0].sku);
      }
      return { count, save };
    }),
    async user(page) {
      await page.getByLabel('How many').fill('0');
      await page.keyboard.press('Tab');
    },
    fails: /sku/,
  },
  'a form action that sends a picture': {
    api: { '/api/avatar': { sizes: null } },
    page: render(() => {
      const [result, action] = useActionState((_, body) => get('/api/avatar', { method: 'POST', body }));
      const [isImage, setImage] = useState(false);
      return (
        <form action={action}>
          <input
            type="file"
            name="photo"
            accept="image/*"
            onChange={({ target }) => setImage(/^image/.test(target.files[0].type))}
          />
          <button disabled={!isImage}>Upload</button>
          {result && unlessFixed(() => result.sizes.small)}
        </form>
      );
    }),
    async user(page) {
      await page
        .locator('input')
        .setInputFiles({ name: 'me.png', mimeType: 'image/png', buffer: Buffer.from('png') });
      await press(page, 'Upload');
    },
    fails: /small/,
  },
  'a socket message that comes before the list': {
    api: { '/api/rooms': () => late(700, { lobby: [] }) },
    serve(server, { WebSocketServer }) {
      new WebSocketServer({ server }).on('connection', (socket) => socket.send('lobby'));
    },
    page() {
      let rooms = {};
      const loading = get('/api/rooms').then((result) => (rooms = result));
      new WebSocket(`ws://${location.host}/live`).onmessage = async ({ data }) => {
        if (isFixed()) await loading;
        rooms[data].push('hello');
      };
    },
    user() {},
    fails: /push/,
  },
  'a note in an editor, saved after a reload': {
    api: { '/api/notes': ({ body }) => (body.html.includes('#') ? { tags: null } : { tags: [] }) },
    page(root) {
      const input = () => (sessionStorage.note = editor.textContent);
      const editor = el(
        'div',
        { contenteditable: 'true', 'aria-label': 'Note', on: { input } },
        sessionStorage.note ?? '',
      );
      const save = () =>
        post('/api/notes', { html: `<p>${editor.textContent}</p>` }).then(({ tags }) =>
          unlessFixed(() => tags.join()),
        );
      root.append(editor, button('Save', save));
    },
    async user(page) {
      // In pieces, as this code is in the page's bundle, where the whole text would look like a constant.
      await type(page, 'Note', ['call', '#home'].join(' '));
      await sleep(400);
      await page.reload();
      await press(page, 'Save');
    },
    fails: /join/,
  },
  'going offline before saving': {
    api: { '/api/doc': { text: 'a' } },
    async page(root) {
      await get('/api/doc');
      const save = () =>
        post('/api/doc', {}).catch(() => navigator.onLine || unlessFixed(() => window.outbox.push(1)));
      root.append(button('Save', save));
    },
    async user(page) {
      await page.getByText('Save').waitFor();
      await page.context().setOffline(true);
      await press(page, 'Save');
      await sleep(1500);
      await page.context().setOffline(false);
    },
    fails: /push/,
  },
  'an error that the page logs to Glowbug': {
    api: { '/api/total': { cents: 'NaN' } },
    page(root) {
      async function total() {
        const { cents } = await get('/api/total');
        unlessFixed(() => globalThis.glowbug?.logger.err('The total is {cents}', { cents }));
      }
      root.append(button('Total', total));
    },
    user: (page) => press(page, 'Total'),
    fails: /total is/,
  },
};
