// Server-rendered PHP with plain JavaScript, behind a sign-in form.
import { click, PASSWORD, press, type } from '../user.js';

const INDEX = `<?php
$db = new PDO('sqlite:' . __DIR__ . '/data/shop.db');
$db->exec("CREATE TABLE IF NOT EXISTS products (id INTEGER PRIMARY KEY, name TEXT, price REAL);
  INSERT OR IGNORE INTO products VALUES (1, 'Tent', 120), (2, 'Stove', 35), (3, 'Lamp', 12)");
function adminer_object() {
  class Shop extends Adminer {
    function credentials() { return array('', 'ada', ''); }
    function login($user, $password) { return $password === '${PASSWORD}'; }
    function databases($flush = true) { return array('data/shop.db'); }
  }
  return new Shop;
}
include '/usr/share/adminer/adminer.php';`;
const openTable = (page) => click(page, '#menu a.select');

export default {
  files: () => ({ 'index.php': INDEX }),
  command: (_, port) => ['php', '-d', 'display_errors=0', '-S', `127.0.0.1:${port}`],
  path: '/?sqlite=&username=ada&db=data%2Fshop.db',
  async signIn(page) {
    await type(page, PASSWORD, '[name="auth[password]"]');
    await click(page, '[value=Login]');
    await page.waitForSelector('#menu a.select');
  },
  storageKeys: [],
  bugs: {
    'a column added after signing in': {
      signsIn: true,
      after: /function\s+editingAddRow\(\w+\)\s*\{/,
      async user(page) {
        await click(page, '#menu a.structure');
        await click(page, 'text=Alter table');
        await click(page, '[name="add[2]"]');
      },
    },
    'Ctrl+Enter on a typed query': {
      after: /function\s+sqlSubmit\(\w+,\s*\w+\)\s*\{/,
      when: "/join/i.test(arguments[0]['query'].value)",
      async user(page) {
        await click(page, 'text=SQL command');
        await type(page, 'select * from products join products p', 'pre.sqlarea');
        await press(page, 'Control+Enter');
      },
    },
    'editing a cell of the search results': {
      after: /function\s+selectClick\([\w, ]+\)\s*\{/,
      when: "arguments[0].ctrlKey && location.search.includes('Stove')",
      async user(page) {
        await openTable(page);
        await click(page, 'legend a:text("Search")');
        await type(page, 'Stove', '[name="where[0][val]"]');
        await press(page, 'Enter');
        await click(page, 'td:text("Stove")', { modifiers: ['Control'] });
      },
    },
    'changing the type of a column': {
      after: /function\s+editingTypeChange\(\)\s*\{/,
      when: "this.value === 'blob'",
      async user(page) {
        await openTable(page);
        await click(page, 'text=Alter table');
        await page.selectOption('[name="fields[2][type]"]', 'blob');
      },
    },
    'a range of rows selected with Shift': {
      isHeldOut: true,
      after: /function\s+checkboxClick\(\w+\)\s*\{/,
      when: 'arguments[0].shiftKey',
      async user(page) {
        await openTable(page);
        await click(page, '[name="check[]"]');
        await click(page, '[name="check[]"] >> nth=2', { modifiers: ['Shift'] });
      },
    },
    'choosing the column of a new index': {
      isHeldOut: true,
      after: /function\s+indexesChangeColumn\(\w+\)\s*\{/,
      when: "this.value === 'price'",
      async user(page) {
        await click(page, '#menu a.structure');
        await click(page, 'text=Alter indexes');
        await page.locator('select[name$="[type]"]').last().selectOption('UNIQUE');
        await page.locator('select[name*="[columns]"] >> nth=-2').selectOption('price');
      },
    },
  },
};
