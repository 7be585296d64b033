// React and Redux.
import { readFileSync } from 'node:fs';
import { click, installed, press, type } from '../user.js';

const responses = { 200: { description: 'Done' } };
const parameters = [{ name: 'colour', in: 'query', schema: { type: 'string' } }];
const requestBody = { content: { 'application/json': { example: { quantity: 1 } } } };
const SPECIFICATION = {
  openapi: '3.0.0',
  info: { title: 'Shop', version: '1' },
  components: { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'x-api-key' } } },
  paths: {
    '/products.json': { get: { tags: ['products'], parameters, responses } },
    '/orders.json': { post: { tags: ['orders'], requestBody, responses } },
  },
};
const copy = (name) => [name, readFileSync(installed(`swagger-ui-dist/${name}`))];

export default {
  files: () => ({
    ...Object.fromEntries(['swagger-ui-bundle.js', 'swagger-ui.css'].map(copy)),
    'index.html': `<!doctype html><head><meta charset="utf-8"><link rel="stylesheet" href="swagger-ui.css"></head>
      <div id="ui"></div><script src="swagger-ui-bundle.js"></script>
      <script>SwaggerUIBundle({ url: 'openapi.json', dom_id: '#ui', filter: true, deepLinking: true, validatorUrl: null })</script>`,
    'openapi.json': JSON.stringify(SPECIFICATION),
    'products.json': '[{"name":"Tent"}]',
    'orders.json': '{"id":7}',
  }),
  command: (_, port) => ['php', '-S', `127.0.0.1:${port}`],
  path: '/',
  storageKeys: [],
  bugs: {
    'clearing the response to a request with a typed parameter': {
      after: /onClick=\(\)=>\{(?=let\{specActions:\w,path:\w,method:\w\}=this.props;\w.clearResponse)/,
      when: "document.querySelector('.request-url').textContent.includes('green')",
      async user(page) {
        await click(page, '.opblock-get button');
        await click(page, 'text=Try it out');
        await type(page, 'green', '[placeholder=colour]');
        await click(page, 'button.execute');
        await click(page, 'button.btn-clear');
      },
    },
    'a second request with an edited body': {
      after: 'handleValidationResultPass=()=>{',
      when: "document.querySelector('.live-responses-table') && document.querySelector('textarea').value.includes('25')",
      async user(page) {
        await click(page, '.opblock-post button');
        await click(page, 'text=Try it out');
        await click(page, 'textarea');
        await press(page, 'Control+a');
        await type(page, '{"quantity": 25}');
        await click(page, 'button.execute');
        await page.waitForSelector('.live-responses-table');
        await click(page, 'button.execute');
      },
    },
    'authorizing after filtering': {
      after: /submitAuth=\w=>\{/g,
      when: "document.querySelectorAll('.opblock').length === 1",
      async user(page) {
        await type(page, 'ord', '.operation-filter-input');
        await click(page, 'button.authorize');
        await type(page, 'k-12345', '.modal-ux input');
        await click(page, '.modal-ux button.authorize');
      },
    },
    'resetting a body that was edited': {
      isHeldOut: true,
      after: /onResetClick=\w=>\{/,
      async user(page) {
        await click(page, '.opblock-post button');
        await click(page, 'text=Try it out');
        await type(page, ' ', 'textarea');
        await click(page, 'button.reset');
      },
    },
    'logging out after a request': {
      isHeldOut: true,
      after: /logoutClick=\w=>\{/g,
      when: "document.querySelector('.live-responses-table')",
      async user(page) {
        await click(page, 'button.authorize');
        await type(page, 'k-12345', '.modal-ux input');
        await click(page, '.modal-ux button.authorize');
        await click(page, '.modal-ux .btn-done');
        await click(page, '.opblock-get button');
        await click(page, 'text=Try it out');
        await click(page, 'button.execute');
        await click(page, 'button.authorize');
        await click(page, '.modal-ux >> text=Logout');
      },
    },
  },
};
