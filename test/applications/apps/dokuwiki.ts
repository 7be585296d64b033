// Server-rendered PHP with jQuery, which loads HTML fragments, behind a sign-in form.
import { createHash } from 'node:crypto';
import { click, PASSWORD, press, type } from '../user.js';

const FOLDERS = [
  'attic',
  'cache',
  'index',
  'locks',
  'log',
  'media',
  'media_attic',
  'media_meta',
  'meta',
  'tmp',
];
const edit = (page) => click(page, '#dokuwiki__pagetools .edit a');

export default {
  files: (folder) => ({
    'preload.php': `<?php define('DOKU_CONF', '${folder}/');`,
    'local.php': `<?php $conf = array_merge($conf, ['savedir' => '${folder}/data', 'useacl' => 1, 'compress' => 0,
      'updatecheck' => 0, 'dnslookups' => 0, 'gzip_output' => 0, 'autopasswd' => 0, 'passcrypt' => 'md5']);`,
    'acl.auth.php': '* @ALL 1\n* @user 8\n',
    'users.auth.php': `ada:${createHash('md5').update(PASSWORD).digest('hex')}:Ada:ada@example.com:user\n`,
    ...Object.fromEntries(FOLDERS.map((name) => [`data/${name}/.keep`, ''])),
    'data/meta/_htcookiesalt': 'the same after each reset',
    'data/meta/_htcookiesalt2': 'so that cookies stay valid',
    'data/pages/start.txt': '====== Welcome ======\nSee [[guides:tents]].\n',
    'data/pages/guides/tents.txt': '====== Tents ======\nHow to pitch one.\n',
    'data/pages/guides/stoves/gas.txt': '====== Gas ======\n',
  }),
  command: (folder, port) => [
    'php',
    '-d',
    `auto_prepend_file=${folder}/preload.php`,
    '-d',
    'display_errors=0',
    '-S',
    `127.0.0.1:${port}`,
    '-t',
    '/usr/share/dokuwiki',
  ],
  path: '/doku.php?id=start',
  async signIn(page) {
    await click(page, '#dokuwiki__usertools .login a');
    await type(page, 'ada', '[name=u]');
    await type(page, PASSWORD, '[name=p]');
    await press(page, 'Enter');
    await page.waitForSelector('.logout');
  },
  storageKeys: [],
  bugs: {
    'a link chosen in the wizard after signing in': {
      signsIn: true,
      after: 'insertLink: function(title){',
      async user(page) {
        await edit(page);
        await click(page, '[title^="Internal Link"]');
        await click(page, '#link__wiz_result a:text("guides:")');
        await click(page, '#link__wiz_result a:text("guides:tents")');
      },
    },
    'the results of the quick search': {
      after: 'onCompletion: function (data) {',
      when: "jQuery('#qsearch__in').val() === 'tent'",
      user: (page) => type(page, 'tent', '#qsearch__in'),
    },
    'a nested namespace of the sitemap': {
      after: /load_data: function +\(show_sublist, \$clicky\) \{/g,
      when: "$clicky.text() === 'stoves'",
      async user(page) {
        await click(page, '#dokuwiki__sitetools .index a');
        await click(page, 'a.idx_dir:has-text("guides")');
        await click(page, 'a.idx_dir:has-text("stoves")');
      },
    },
    'bold on text that was selected with the keyboard': {
      after: 'function tb_format(btn, props, edid) {',
      when: 'DWgetSelection(document.getElementById(edid)).getLength() > 0',
      async user(page) {
        await click(page, 'a.wikilink1:text("tents")');
        await edit(page);
        await click(page, '#wiki__text');
        await press(page, 'Control+a');
        await click(page, '[title^="Bold Text"]');
      },
    },
    'Enter after a typed list item': {
      isHeldOut: true,
      after: 'keyHandler: function(e){',
      when: "e.keyCode === 13 && this.value.includes('* pegs')",
      async user(page) {
        await edit(page);
        await click(page, '#wiki__text');
        await type(page, '  * pegs');
        await press(page, 'Enter');
      },
    },
    'a special character after a preview': {
      isHeldOut: true,
      after: 'function pickerInsert(text,edid){',
      when: "document.querySelector('.preview')",
      async user(page) {
        await edit(page);
        await click(page, '#edbtn__preview');
        await click(page, '[title^="Special Chars"]');
        await click(page, '.pickerbutton[title="É"]');
      },
    },
  },
};
