// React and Material UI. The command was not tuned on this application at all.
import { click, installed, type } from '../user.js';

function storedPackage(name) {
  const time = '2026-01-01T00:00:00.000Z';
  const dist = { tarball: `http://127.0.0.1/${name}/-/${name}-1.0.0.tgz`, shasum: '0' };
  const version = { name, version: '1.0.0', description: `All about ${name}`, dist };
  const manifest = {
    name,
    versions: { '1.0.0': version },
    'dist-tags': { latest: '1.0.0' },
    time: { created: time, modified: time, '1.0.0': time },
    readme: `# ${name}`,
    _uplinks: {},
    _distfiles: {},
    _attachments: {},
    _rev: '1-0',
  };
  return [`data/${name}/package.json`, JSON.stringify(manifest)];
}
const COPY = /\w=>\w=>\{(?=\w\.preventDefault\(\),navigator\.clipboard)/;
const NAMES = ['tents', 'stoves'];

export default {
  files: () => ({
    'config.yaml': JSON.stringify({
      storage: './data',
      web: { gravatar: false },
      uplinks: {},
      packages: { '**': { access: '$all' } },
    }),
    'data/.verdaccio-db.json': JSON.stringify({ list: NAMES, secret: 'a'.repeat(32) }),
    ...Object.fromEntries(NAMES.map(storedPackage)),
  }),
  command: (_, port) => [
    'node',
    installed('verdaccio/bin/verdaccio'),
    '-c',
    'config.yaml',
    '-l',
    `127.0.0.1:${port}`,
  ],
  path: '/',
  storageKeys: ['darkMode', 'language'],
  bugs: {
    'copying the install command of a package that was searched for': {
      after: COPY,
      when: "location.pathname.includes('stoves')",
      async user(page) {
        await type(page, 'stov', 'header input');
        await click(page, '[role=listbox] >> text=stoves');
        await click(page, '[data-testid=installList] button:not([aria-haspopup]) >> nth=-1');
      },
    },
    'copying after going back and opening another package': {
      isHeldOut: true,
      after: COPY,
      when: "location.pathname.includes('tents')",
      async user(page) {
        await click(page, 'a:has-text("stoves")');
        await page.waitForSelector('[data-testid=installList]');
        await page.goBack();
        await click(page, 'a:has-text("tents")');
        await click(page, '[data-testid=installList] button:not([aria-haspopup]) >> nth=-1');
      },
    },
  },
};
