// Real clients, as applications use them.
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { createTRPCClient, httpBatchLink } from '@trpc/client';
import axios from 'axios';
import { JSONRPCClient } from 'json-rpc-2.0';
import ky from 'ky';
import { io } from 'socket.io-client';
import { button, el, field, form, late, post, press, sleep, type, unlessFixed } from './kit.js';

const jwt = (claims) =>
  `eyJhbGciOiJIUzI1NiJ9.${btoa(JSON.stringify(claims)).replace(/=/g, '')}.c2lnbmF0dXJlc2ln`;

export default {
  'axios: a token is renewed and the call repeated': {
    api: {
      '/api/report': ({ count, response }) =>
        count > 1 ? { rows: null } : void response.writeHead(401).end('{}'),
      '/api/renew': { accessToken: 'Zq81hTk20sLmPa77' },
    },
    page(root) {
      axios.interceptors.response.use(undefined, async (error) => {
        const { data } = await axios.post('/api/renew');
        return axios({ ...error.config, headers: { authorization: `Bearer ${data.accessToken}` } });
      });
      root.append(
        button('Report', () => axios('/api/report').then(({ data }) => unlessFixed(() => data.rows.length))),
      );
    },
    user: (page) => press(page, 'Report'),
    fails: /length/,
  },
  'axios: a search that waits for a pause and tidies its text': {
    api: { '/api/search': ({ query }) => ({ hits: query.term === 'blue tent' ? [{}] : [] }) },
    page(root) {
      let timer;
      async function search(text) {
        const { data } = await axios('/api/search', {
          params: { term: text.trim().toLowerCase(), limit: 20 },
        });
        unlessFixed(() => data.hits.map((hit) => hit.title.trim()));
      }
      function keyup({ target }) {
        clearTimeout(timer);
        timer = setTimeout(search, 300, target.value);
      }
      root.append(field('Find a product', { type: 'search', on: { keyup } }));
    },
    async user(page) {
      await type(page, 'Find', 'Blue');
      await sleep(500);
      await page.keyboard.type(' tent ');
    },
    fails: /trim/,
  },
  'Apollo: partial data after a mutation': {
    api: {
      '/api/graphql': ({ body }) =>
        body.operationName === 'Like'
          ? {
              data: {
                like: body.variables.id === 'c' ? null : { __typename: 'Post', id: body.variables.id },
              },
            }
          : { data: { posts: [...'abcd'].map((id) => ({ __typename: 'Post', id })) } },
    },
    async page(root) {
      const client = new ApolloClient({
        link: new HttpLink({ uri: '/api/graphql' }),
        cache: new InMemoryCache(),
      });
      const { data } = await client.query({ query: gql('query Feed { posts { id } }') });
      const mutation = gql('mutation Like($id: ID!) { like(id: $id) { id } }');
      const like = (id) =>
        client.mutate({ mutation, variables: { id } }).then(({ data }) => unlessFixed(() => data.like.id));
      root.append(
        ...data.posts.map(({ id }) =>
          el(
            'article',
            {},
            button('♥', () => like(id)),
          ),
        ),
      );
    },
    async user(page) {
      await press(page, '♥', 1);
      await press(page, '♥', 2);
    },
    fails: /'id'/,
  },
  'tRPC: one call of a batch gives null': {
    api: { '/api/trpc/*': [{ result: { data: { name: 'Ada' } } }, { result: { data: null } }] },
    page(root) {
      const trpc = createTRPCClient({ links: [httpBatchLink({ url: '/api/trpc' })] });
      async function open({ team }) {
        const [, found] = await Promise.all([
          trpc.me.query(),
          trpc.team.query({ slug: team, now: Date.now() }),
        ]);
        unlessFixed(() => found.members);
      }
      root.append(form(open, field('Team', { name: 'team' })));
    },
    user: (page) => type(page, 'Team', 'core\n'),
    fails: /members/,
  },
  'JSON-RPC: random ids': {
    api: {
      '/api/rpc': ({ body }) => ({ jsonrpc: '2.0', id: body.id, result: body.method === 'list' ? [1] : {} }),
    },
    async page(root) {
      const send = async (call) => client.receive(await post('/api/rpc', call));
      const client = new JSONRPCClient(send, () => Math.random().toString(36).slice(2));
      const [id] = await client.request('list');
      root.append(
        button('Open', () =>
          client.request('read', { id }).then((file) => unlessFixed(() => file.meta.size)),
        ),
      );
    },
    user: (page) => press(page, 'Open'),
    fails: /size/,
  },
  'ky: a retry after a 503': {
    api: {
      '/api/rates': ({ count, response }) =>
        count > 1 ? { usd: '1.1' } : void response.writeHead(503).end(),
    },
    async page() {
      const { usd } = await ky('/api/rates').json();
      unlessFixed(() => usd.toFixed(2));
    },
    user() {},
    fails: /toFixed/,
  },
  'Socket.IO: an event after an acknowledgement': {
    serve(server, { require }) {
      new (require('socket.io').Server)(server, {
        path: '/api/io',
        pingInterval: 5000,
        pingTimeout: 5000,
      }).on('connection', (socket) =>
        socket.on('say', (text, acknowledge) => {
          acknowledge('ok');
          socket.emit('said', { text });
        }),
      );
    },
    page(root) {
      const socket = io({ path: '/api/io' });
      socket.on('said', (message) => unlessFixed(() => message.author.name));
      socket.once('connect', () =>
        root.append(form(({ text }) => socket.emit('say', text, String), field('Message', { name: 'text' }))),
      );
    },
    user: (page) => type(page, 'Message', 'hello all\n', 60),
    fails: /name/,
  },
  'a sign-in that redirects, with a token that the page reads': {
    path: '/account',
    api: {
      '/api/login': () => late(50, { token: jwt({ sub: '7', exp: 4e9 }) }),
      '/api/account': { plan: null },
    },
    async page(root) {
      async function signIn(values) {
        localStorage.setItem('token', (await axios.post('/api/login', values)).data.token);
        location.assign('/account');
      }
      const fields = [
        field('Email', { name: 'email', type: 'email' }),
        field('Password', { name: 'password', type: 'password' }),
      ];
      if (location.pathname === '/login')
        return root.append(form(signIn, fields, el('button', {}, 'Sign in')));
      const token = localStorage.getItem('token');
      if (!token || JSON.parse(atob(token.split('.')[1])).exp < Date.now() / 1000)
        return location.replace('/login');
      const { data } = await axios('/api/account');
      unlessFixed(() => data.plan.seats);
    },
    async user(page) {
      await type(page, 'Email', 'ada@example.com');
      await type(page, 'Password', 'correct horse\n');
    },
    fails: /seats/,
  },
  'a user who signed in some days before': {
    stored: { access_token: jwt({ sub: '7' }) },
    api: { '/api/inbox': { threads: [{}] } },
    async page(root) {
      const token = localStorage.getItem('access_token');
      if (!token) return root.append('Please sign in');
      const { data } = await axios('/api/inbox', { headers: { authorization: `Bearer ${token}` } });
      root.append(button('Newest', () => unlessFixed(() => data.threads[0].last.at)));
    },
    user: (page) => press(page, 'Newest'),
    fails: /'at'/,
  },
};
