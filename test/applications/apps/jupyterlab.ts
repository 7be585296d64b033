// Lumino, React and CodeMirror, with WebSockets, behind a sign-in form.
import { click, installed, PASSWORD, press, type } from '../user.js';

const cell = (id, source) => ({
  id,
  cell_type: 'code',
  source,
  metadata: {},
  outputs: [],
  execution_count: null,
});
const NOTEBOOK = {
  nbformat: 4,
  nbformat_minor: 5,
  metadata: { kernelspec: { name: 'python3', display_name: 'Python 3', language: 'python' } },
  cells: [cell('first', 'price = 3'), cell('second', 'price')],
};
const CONFIG = {
  ServerApp: {
    ip: '127.0.0.1',
    allow_root: true,
    open_browser: false,
    root_dir: 'data/files',
    port_retries: 0,
  },
  IdentityProvider: { token: PASSWORD },
  LabApp: {
    news_url: null,
    check_for_updates_class: 'jupyterlab.NeverCheckForUpdate',
    extension_manager: 'readonly',
  },
};
const file = (name) => `.jp-DirListing-item:has-text("${name}")`;

async function openNotebook(page) {
  await page.waitForSelector('.jp-Launcher');
  await page.waitForSelector('#jupyterlab-splash', { state: 'detached' });
  await page.dblclick(file('sales.ipynb'));
  await page.waitForSelector('.jp-Cell .cm-line');
  await page.waitForTimeout(2000);
}

export default {
  files: () => ({
    'config/jupyter_server_config.json': JSON.stringify(CONFIG),
    'data/settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings': '{"fetchNews":"false"}',
    'data/files/sales.ipynb': JSON.stringify(NOTEBOOK),
    'data/files/notes.txt': 'Buy pegs\n',
  }),
  env: (folder) => ({
    PATH: `${installed('.jupyterlab/bin')}:${process.env.PATH}`,
    JUPYTER_CONFIG_DIR: `${folder}/config`,
    JUPYTER_DATA_DIR: `${folder}/jupyter`,
    IPYTHONDIR: `${folder}/ipython`,
    JUPYTERLAB_SETTINGS_DIR: `${folder}/data/settings`,
    JUPYTERLAB_WORKSPACES_DIR: `${folder}/data/workspaces`,
  }),
  command: (_, port) => [installed('.jupyterlab/bin/jupyter-lab'), `--port=${port}`],
  path: '/lab',
  async signIn(page) {
    await type(page, PASSWORD, '#password_input');
    await press(page, 'Enter');
    await page.waitForSelector('.jp-Launcher');
  },
  storageKeys: [],
  bugs: {
    'running a cell that was edited': {
      after: /\.runAndAdvance=async function\([\w,]+\)\{/,
      when: "arguments[0].activeCell.model.sharedModel.getSource().includes('/ 0')",
      async user(page) {
        await openNotebook(page);
        await click(page, '.jp-Cell >> nth=1 >> .cm-line');
        await type(page, ' / 0');
        await press(page, 'Shift+Enter');
      },
    },
    'making a cell Markdown with a shortcut': {
      after: /\.changeCellType=function\([\w,]+\)\{/,
      async user(page) {
        await openNotebook(page);
        await click(page, '.jp-Cell .cm-line');
        await press(page, 'Escape');
        await press(page, 'm');
      },
    },
    'deleting a cell that was added from the toolbar': {
      isHeldOut: true,
      after: /\.deleteCells=function\(\w+\)\{/,
      when: 'arguments[0].widgets.length === 3',
      async user(page) {
        await openNotebook(page);
        await click(page, '.jp-NotebookPanel-toolbar [data-command="notebook:insert-cell-below"]');
        await click(page, '.jp-cell-toolbar:visible jp-button >> nth=-1');
        await click(page, '.jp-Dialog .jp-mod-accept');
      },
    },
  },
};
