// jQuery, D3 and the Monaco editor, with a token in localStorage.
import { createRequire } from 'node:module';
import { click, drag, installed, PASSWORD, press, type } from '../user.js';

const node = (id, kind, x, more = {}) => ({
  id,
  type: kind,
  z: 'tab',
  name: '',
  x,
  y: 120,
  wires: [[]],
  ...more,
});
const FLOWS = [
  { id: 'tab', type: 'tab', label: 'Orders' },
  node('total', 'function', 200, { name: 'Total', func: 'return msg;', outputs: 1 }),
  node('log', 'debug', 460, { name: 'Log', active: true, wires: [] }),
];
const hash = () => createRequire(installed('node-red/'))('bcryptjs').hashSync(PASSWORD, 4);

export default {
  files: (folder) => ({
    'settings.js': `module.exports = ${JSON.stringify({
      uiHost: '127.0.0.1',
      userDir: folder,
      flowFile: 'flows.json',
      telemetry: { enabled: false, updateNotification: false },
      externalModules: { palette: { allowInstall: false } },
      editorTheme: { tours: false, palette: { catalogues: [] } },
      adminAuth: { type: 'credentials', users: [{ username: 'ada', password: hash(), permissions: '*' }] },
    })}`,
    'flows.json': JSON.stringify(FLOWS),
  }),
  // It serves its scripts unminified then, so that a bug can be planted by a function's name.
  env: () => ({ NODE_ENV: 'development' }),
  command: (folder, port) => [
    'node',
    installed('node-red/red.js'),
    '-s',
    `${folder}/settings.js`,
    '-p',
    `${port}`,
  ],
  path: '/',
  async signIn(page) {
    await type(page, 'ada', '#node-dialog-login-username');
    await type(page, PASSWORD, '#node-dialog-login-password');
    await click(page, '#node-dialog-login-submit');
    await page.waitForSelector('#total');
  },
  storageKeys: ['auth-tokens', 'editor-language', 'last-sidebar-tab'],
  bugs: {
    'deleting a node that was dragged': {
      after: 'function deleteSelection(reconnectWires) {',
      when: "RED.nodes.node('log').y > 200",
      async user(page) {
        await drag(page, '#log .red-ui-flow-node', { x: 0, y: 140 });
        await click(page, '#log .red-ui-flow-node');
        await press(page, 'Delete');
      },
    },
    'deploying code that was typed in the editor': {
      after: 'function save(skipValidation, force) {',
      when: "RED.nodes.node('total').func.includes('//')",
      async user(page) {
        await page.dblclick('#total .red-ui-flow-node');
        await page.waitForTimeout(1500);
        await click(page, '#node-input-func-editor .view-lines');
        await type(page, ' // to do');
        await click(page, '#node-dialog-ok');
        await page.waitForTimeout(500);
        await click(page, '#red-ui-header-button-deploy');
      },
    },
    'undoing a node that was dragged in from the palette': {
      after: 'function undoEvent(ev) {',
      when: "ev && ev.t === 'add'",
      async user(page) {
        await page.waitForSelector('#total');
        await drag(page, '[data-palette-type=comment]', { x: 350, y: 0 });
        await press(page, 'Control+z');
      },
    },
    'renaming a node after signing in': {
      signsIn: true,
      after: 'function handleEditSave(editing_node, editState) {',
      when: "$('#node-input-name').val().length > 8",
      async user(page) {
        await page.dblclick('#log .red-ui-flow-node');
        await page.waitForTimeout(800);
        await type(page, ' of all orders', '#node-input-name');
        await click(page, '#node-dialog-ok');
      },
    },
    'copying two nodes that were selected with Control': {
      isHeldOut: true,
      after: 'function copySelection(isCut) {',
      when: 'RED.view.selection().nodes.length === 2',
      async user(page) {
        await click(page, '#total .red-ui-flow-node');
        await click(page, '#log .red-ui-flow-node', { modifiers: ['Control'] });
        await press(page, 'Control+c');
      },
    },
    'opening a search result': {
      isHeldOut: true,
      after: 'function reveal(node) {',
      async user(page) {
        await click(page, '#total .red-ui-flow-node');
        await press(page, 'Control+f');
        await type(page, 'Log');
        await click(page, '.red-ui-search-result');
      },
    },
  },
};
