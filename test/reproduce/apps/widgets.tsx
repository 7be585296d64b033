// Controls and routers that work as those of the common libraries do.
import { createFocusTrap } from 'focus-trap';
import { useEffect, useState } from 'react';
import { createPortal } from 'react-dom';
import { button, cls, el, field, form, get, late, post, press, sleep, type, unlessFixed } from './kit.js';
import { render, useJson } from './react.js';

const SIZES = { Small: { cm: 1 }, Large: null };
const pickSize = (name) => unlessFixed(() => SIZES[name].cm);

export default {
  'a select that opens and picks before any click': {
    page: render(() => {
      const [isOpen, setOpen] = useState(false);
      useEffect(() => void (document.body.style.pointerEvents = isOpen ? 'none' : ''), [isOpen]);
      function pick(name) {
        setOpen(false);
        pickSize(name);
      }
      const options = Object.keys(SIZES).map((name) => (
        <div key={name} role="option" style={{ pointerEvents: 'auto' }} onPointerUp={() => pick(name)}>
          {name}
        </div>
      ));
      return (
        <>
          <button role="combobox" onPointerDown={() => setOpen(true)}>
            Size
          </button>
          {isOpen && createPortal(options, document.body)}
        </>
      );
    }),
    async user(page) {
      await page.getByRole('combobox').click();
      await page.getByText('Large').click();
    },
    fails: /cm/,
  },
  'a suggestion that is picked with the arrow keys': {
    api: { '/api/cities': [{ name: 'Paris', at: [1] }, { name: 'Parma' }] },
    page: render(() => {
      const [text, setText] = useState('');
      const [active, setActive] = useState(-1);
      const cities = useJson(text.length > 2 && `/api/cities?q=${text}`) ?? [];
      function onKeyDown({ key }) {
        if (key === 'ArrowDown') setActive(active + 1);
        if (key === 'Enter' && active >= 0) unlessFixed(() => cities[active].at.join());
      }
      return (
        <>
          <input
            role="combobox"
            aria-label="City"
            onChange={({ target }) => setText(target.value)}
            onKeyDown={onKeyDown}
          />
          {cities.map(({ name }) => (
            <li key={name}>{name}</li>
          ))}
        </>
      );
    }),
    async user(page) {
      await type(page, 'City', 'Par');
      await page.getByText('Parma').waitFor();
      for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    },
    fails: /join/,
  },
  'the second of three to-dos that were typed': {
    hasGuess: true,
    page(root) {
      function add({ title }) {
        const index = root.querySelectorAll('li').length;
        const edit = () => index === 1 && unlessFixed(() => root.querySelector('textarea').focus());
        root.append(el('li', {}, el('span', { on: { dblclick: edit } }, title)));
        root.firstChild.reset();
      }
      root.append(form(add, field('To do', { name: 'title' })));
    },
    async user(page) {
      for (const title of ['buy milk', 'walk the dog', 'call home'])
        await type(page, 'To do', `${title}\n`, 0);
      await page.getByText('walk the dog').dblclick();
    },
    fails: /focus/,
  },
  'a modal with a focus trap, over a button of the same name': {
    api: { '/api/delete': { undo: null } },
    page(root) {
      const confirm = () => post('/api/delete', {}).then(({ undo }) => unlessFixed(() => undo.url));
      function open() {
        const modal = el(
          'div',
          { role: 'dialog' },
          field('I am sure', { type: 'checkbox' }),
          button('Delete', confirm),
        );
        document.body.append(modal);
        modal.animate({ translate: ['0 80px', '0 0'] }, 200);
        createFocusTrap(modal).activate();
      }
      root.append(button('Delete', open));
    },
    async user(page) {
      await press(page, 'Delete');
      await page.getByLabel('I am sure').check();
      await press(page, 'Delete', 1);
    },
    fails: /url/,
  },
  'a form in nested shadow roots': {
    api: { '/api/coupon': ({ query }) => (query.coupon === 'GLOW10' ? {} : { off: { percent: 0 } }) },
    page(root) {
      function host(tag, shadow, ...children) {
        const element = el(tag, {}, ...children);
        element.attachShadow({ mode: 'open' }).append(...shadow);
        return element;
      }
      const input = el('input', { placeholder: 'Coupon' });
      const apply = () =>
        get(`/api/coupon?coupon=${input.value}`).then(({ off }) => unlessFixed(() => off.percent));
      const action = (name, click) => host('x-button', [button(el('slot'), click)], el('span', {}, name));
      root.append(
        host('x-cart', [host('x-field', [input]), action('Clear', String), action('Apply', apply)]),
      );
    },
    async user(page) {
      await page.getByPlaceholder('Coupon').fill('GLOW10');
      await page.getByText('Apply').click();
    },
    fails: /percent/,
  },
  'a list that loads as it is scrolled': {
    api: { '/api/feed': ({ query }) => (query.page === '1' ? { items: Array(60).fill('row') } : {}) },
    async page(root) {
      const end = el('p', {}, 'Loading');
      const rows = (await get('/api/feed?page=1')).items.map((item) => el('p', {}, item));
      root.append(el('div', { style: 'height:300px;overflow:auto' }, rows, end));
      const more = () =>
        get('/api/feed?page=2').then(({ items }) => unlessFixed(() => items.forEach(String)));
      new IntersectionObserver(([{ isIntersecting }]) => isIntersecting && more()).observe(end);
    },
    user: (page) => page.getByText('Loading').scrollIntoViewIfNeeded(),
    fails: /forEach/,
  },
  'a menu that is drawn under the pointer': {
    page: render(() => {
      const [isOver, setOver] = useState(false);
      return (
        <nav onMouseEnter={() => setOver(true)} style={{ marginTop: 40 }}>
          <button aria-haspopup="menu">Sizes</button>
          {isOver && (
            <a role="menuitem" onClick={() => pickSize('Large')}>
              Large
            </a>
          )}
        </nav>
      );
    }),
    async user(page) {
      await page.getByText('Sizes').hover();
      await page.getByText('Large').click();
    },
    fails: /cm/,
  },
  'a router with an id of its own making, and Back': {
    page(root) {
      const drafts = new Map();
      function show() {
        const [, kind, id] = location.hash.split('/');
        const send = () => drafts.delete(id) && (location.hash = '/sent');
        if (kind === 'draft' && drafts.has('any')) unlessFixed(() => drafts.get(id).text);
        root.replaceChildren(kind === 'draft' ? button('Send', send) : button('New', create));
      }
      function create() {
        const id = crypto.randomUUID();
        drafts.set('any', {}).set(id, { text: '' });
        location.hash = `/draft/${id}`;
      }
      addEventListener('hashchange', show);
      show();
    },
    async user(page) {
      await press(page, 'New');
      await press(page, 'Send');
      await sleep(300);
      await page.goBack();
    },
    fails: /text/,
  },
  'icons without names in the rows of a table': {
    api: { '/api/files': [...Array(250).fill({ owner: {} }), {}] },
    page: render(() =>
      useJson('/api/files')?.map((file, index) => (
        <div key={index} className={cls('row')}>
          <svg width="20" height="20" onClick={() => unlessFixed(() => file.owner.id)}>
            <circle cx="10" cy="10" r="9" />
          </svg>
        </div>
      )),
    ),
    user: (page) => page.locator('circle').last().click(),
    fails: /'id'/,
  },
  'a switch whose box is hidden, and a check on leaving a field': {
    hasGuess: true,
    page(root) {
      const box = el('input', { type: 'checkbox', hidden: '' });
      const blur = () => box.checked && unlessFixed(() => root.querySelector('#vat').value);
      root.append(el('label', {}, box, 'Business'), field('Company', { on: { blur } }), field('Street'));
    },
    async user(page) {
      await page.getByText('Business').click();
      await type(page, 'Company', 'Acme');
      await page.keyboard.press('Tab');
    },
    fails: /value/,
  },
  'Undo after a timer has emptied the bin': {
    page(root) {
      let bin;
      function remove() {
        bin = { row: 1 };
        setTimeout(() => (bin = null), 4000);
      }
      root.append(
        button('Remove', remove),
        button('Undo', () => unlessFixed(() => bin.row)),
      );
    },
    async user(page) {
      await press(page, 'Remove');
      await sleep(4500);
      await press(page, 'Undo');
    },
    fails: /row/,
  },
  'typed text that the next page shows': {
    hasGuess: true,
    page(root) {
      const save = ({ list }) => location.assign(localStorage.setItem('list', list) ?? '/lists');
      const open = () => pickSize('Large');
      if (location.pathname === '/') root.append(form(save, field('Name', { name: 'list' })));
      else root.append(button('Inbox', String), button(localStorage.list, open));
    },
    async user(page) {
      await type(page, 'Name', 'Holiday\n');
      await press(page, 'Holiday');
    },
    fails: /cm/,
  },
  'a search at each key, whose first response comes last': {
    api: { '/api/find': ({ query }) => late(query.q === 'a' ? 900 : 0, { [query.q]: [] }) },
    page(root) {
      async function input({ target }) {
        const result = await get(`/api/find?q=${target.value}`);
        if (target.value.length === 3 && !result.ab) unlessFixed(() => result[target.value].length);
      }
      root.append(field('Find', { on: { input } }));
    },
    user: (page) => type(page, 'Find', 'abc', 80),
    fails: /length/,
  },
  'a card that is dragged to another column': {
    page(root) {
      const on = { dragover: (event) => event.preventDefault(), drop: () => pickSize('Large') };
      root.append(el('p', { draggable: 'true' }, 'Write docs'), el('section', { on }, 'Done'));
    },
    user: (page) => page.getByText('Write docs').dragTo(page.getByText('Done')),
    fails: /cm/,
  },
};
