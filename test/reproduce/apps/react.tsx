import { Component, StrictMode, useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { cls, get, isFixed, late, post, press, sleep, type, unlessFixed } from './kit.js';

export const render = (App) => (root) =>
  createRoot(root).render(
    <StrictMode>
      <App />
    </StrictMode>,
  );

export function useJson(url) {
  const [data, setData] = useState();
  useEffect(() => void (url && get(url).then(setData)), [url]);
  return data;
}

class Boundary extends Component {
  state = { hasFailed: false };
  static getDerivedStateFromError = () => ({ hasFailed: true });
  render() {
    return this.state.hasFailed ? 'Sorry' : this.props.children;
  }
}

function Tags() {
  const article = useJson('/api/article');
  return article && unlessFixed(() => article.tags.map((tag) => <i key={tag}>{tag}</i>));
}

export default {
  'an object as a child': {
    api: { '/api/me': { name: { first: 'Ada' } } },
    page: render(() => {
      const me = useJson('/api/me');
      return <p>{isFixed() ? me?.name.first : me?.name}</p>;
    }),
    user() {},
    fails: /#31/,
  },
  'an error that a boundary catches': {
    api: { '/api/article': { tags: 'news' } },
    page: render(() => {
      const [isOpen, setOpen] = useState(false);
      return (
        <Boundary>
          <button className={cls('tab')} onClick={() => setOpen(true)}>
            Tags
          </button>
          {isOpen && <Tags />}
        </Boundary>
      );
    }),
    user: (page) => press(page, 'Tags'),
    fails: /map is not a function/,
  },
  'a response for a tab that was left': {
    api: { '/api/orders': () => late(700, [{ total: 3 }]), '/api/people': [{ name: 'Ada' }] },
    page: render(() => {
      const [tab, setTab] = useState();
      const [rows, setRows] = useState([]);
      useEffect(() => {
        let isStale = false;
        if (tab) get(`/api/${tab}`).then((result) => (isFixed() && isStale) || setRows(result));
        return () => void (isStale = true);
      }, [tab]);
      function show(name) {
        // On a slow machine the orders arrive before the second click, and a whole fix covers that too.
        if (isFixed()) setRows([]);
        setTab(name);
      }
      return (
        <>
          {['orders', 'people'].map((name) => (
            <button key={name} onClick={() => show(name)}>
              {name}
            </button>
          ))}
          {tab === 'people' && rows.map((row) => row.name.toUpperCase())}
        </>
      );
    }),
    async user(page) {
      await press(page, 'orders');
      await press(page, 'people');
    },
    fails: /toUpperCase/,
  },
  'a controlled sign-up form': {
    api: { '/api/join': ({ response }) => void response.writeHead(422).end('{"errors":{"email":"taken"}}') },
    page: render(() => {
      const [values, setValues] = useState({ email: '', password: '' });
      const [errors, setErrors] = useState([]);
      const bind = (name) => ({
        type: name,
        'aria-label': name,
        value: values[name],
        onChange: ({ target }) => setValues({ ...values, [name]: target.value }),
      });
      async function submit(event) {
        event.preventDefault();
        setErrors((await post('/api/join', values)).errors);
      }
      return (
        <form onSubmit={submit}>
          <input required {...bind('email')} />
          <input {...bind('password')} />
          <button disabled={values.password.length < 8}>Join</button>
          {(isFixed() ? Object.values(errors) : errors).join()}
        </form>
      );
    }),
    async user(page) {
      await type(page, 'email', 'ada@example.com');
      await type(page, 'password', 'correct horse');
      await press(page, 'Join');
    },
    fails: /join is not a function/,
  },
  'removing the chosen row': {
    api: { '/api/rows': [{ id: 1 }, { id: 2 }, { id: 3 }] },
    page: render(() => {
      const [gone, setGone] = useState();
      const rows = useJson('/api/rows')?.filter(({ id }) => id !== gone);
      return rows?.map(({ id }) => (
        <p key={id} className={cls('row')}>
          {unlessFixed(() => rows.find((row) => row.id === 3).id)}
          <button onClick={() => setGone(id)}>Remove</button>
        </p>
      ));
    }),
    user: (page) => press(page, 'Remove', 2),
    fails: /'id'/,
  },
  'Escape while a dialog saves': {
    api: { '/api/note': () => late(600, { ok: true }) },
    page: render(() => {
      const [isOpen, setOpen] = useState(true);
      async function save() {
        await post('/api/note', {});
        unlessFixed(() => document.querySelector('[role=dialog]').scrollTop);
      }
      return (
        isOpen && (
          <div role="dialog" onKeyDown={({ key }) => key === 'Escape' && setOpen(false)}>
            <button onClick={save}>Save</button>
          </div>
        )
      );
    }),
    async user(page) {
      await press(page, 'Save');
      await sleep(50);
      await page.keyboard.press('Escape');
    },
    fails: /scrollTop/,
  },
};
