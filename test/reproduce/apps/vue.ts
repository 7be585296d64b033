import { createApp, ref, watch } from 'vue/dist/vue.esm-bundler.js';
import { cls, get, isFixed, post, press, type, unlessFixed } from './kit.js';

export const mount = (template, setup) => (root) =>
  createApp({ template, setup: () => ({ cls, isFixed, ...setup() }) }).mount(root);

export function useJson(url) {
  const data = ref();
  get(url).then((result) => (data.value = result));
  return data;
}

export default {
  'a row without an owner': {
    api: { '/api/repos': [{ owner: { login: 'a' } }, { owner: null }] },
    page: mount(
      `<p v-for="repo in repos">{{ isFixed() ? repo.owner?.login : repo.owner.login }}</p>`,
      () => ({
        repos: useJson('/api/repos'),
      }),
    ),
    user() {},
    fails: /login/,
  },
  'a watcher on a select': {
    api: { '/api/regions': ({ query }) => (query.country === 'MC' ? [] : [{ code: 'x' }]) },
    page: mount(
      `<select v-model="country" :class="cls('pick')"><option>FR</option><option>MC</option></select>`,
      () => {
        const country = ref('FR');
        watch(country, async (code) => {
          const [first] = await get(`/api/regions?country=${code}`);
          unlessFixed(() => first.code);
        });
        return { country };
      },
    ),
    user: (page) => page.locator('select').selectOption('MC'),
    fails: /code/,
  },
  'a radio button and a number': {
    api: { '/api/quote': ({ body }) => (body.seats > 40 && body.plan === 'team' ? {} : { price: 1 }) },
    page: mount(
      `<label v-for="name in ['solo', 'team']"><input type="radio" v-model="plan" :value="name">{{ name }}</label>
       <label>Seats <input type="number" v-model="seats"></label><button @click="quote">Quote</button>`,
      () => {
        const [plan, seats] = [ref('solo'), ref('')];
        async function quote() {
          const { price } = await post('/api/quote', { plan: plan.value, seats: seats.value });
          unlessFixed(() => price.toFixed(2));
        }
        return { plan, seats, quote };
      },
    ),
    async user(page) {
      await page.getByLabel('team').check();
      await type(page, 'Seats', '45');
      await press(page, 'Quote');
    },
    fails: /toFixed/,
  },
  'a dark theme without a colour': {
    device: { colorScheme: 'dark' },
    page: mount(`<button @click="draw">Chart</button>`, () => {
      const theme = matchMedia('(prefers-color-scheme: dark)').matches ? {} : { axis: { colour: 'grey' } };
      return { draw: () => unlessFixed(() => theme.axis.colour) };
    }),
    user: (page) => press(page, 'Chart'),
    fails: /colour/,
  },
  'a setting in an old format': {
    capture: { storage: ['columns'] },
    stored: { columns: '"name,size"' },
    page: mount(`<button @click="sort">Sort</button>`, () => ({
      sort: () => unlessFixed(() => JSON.parse(localStorage.columns ?? '[]').sort()),
    })),
    user: (page) => press(page, 'Sort'),
    fails: /sort is not a function/,
  },
};
