import { reply } from '../../support/site.js';
import { until } from '../../support/until.js';

export const json = (status, value, headers?) => (_request, response) =>
  reply(
    response,
    status,
    'application/json',
    typeof value === 'string' ? value : JSON.stringify(value),
    headers,
  );

/** Runs in the page. The overlay may have moved into a dialog, and that may be in a shadow root. */
const FIND_ROOT = `(function find(root) {
  for (const element of root.querySelectorAll('*')) {
    const found = /^glowbug-/.test(element.localName) ? element.shadowRoot : element.shadowRoot && find(element.shadowRoot);
    if (found) return found;
  }
})(document)`;

/** Works the overlay as a person would: with the real mouse, touch screen and keyboard, on what is visible. */
export function drive(page, { touch = false } = {}) {
  const inRoot = (action, ...args) => `(${action})(${FIND_ROOT}, ...${JSON.stringify(args)})`;
  const read = (action, ...args) => page.evaluate(inRoot(action, ...args));
  const texts = (selector) =>
    read(
      (root, selector) =>
        [...(root?.querySelectorAll(selector) ?? [])].map((element) =>
          element.innerText.replace(/\s+/g, ' ').trim(),
        ),
      selector,
    );

  /** The first visible match whose label is `name`, or else whose text has it. */
  async function find(selector, name = '') {
    const search = (root, selector, name) => {
      const visible = [...(root?.querySelectorAll(selector) ?? [])].filter((element) =>
        element.checkVisibility({ visibilityProperty: true }),
      );
      const labels = visible.map((element) =>
        (element.ariaLabel ?? (element.labels?.[0] ?? element).textContent).trim(),
      );
      return visible[labels.indexOf(name)] ?? visible[labels.findIndex((label) => label.includes(name))];
    };
    return until(async () => (await page.evaluateHandle(inRoot(search, selector, name))).asElement()).catch(
      async (cause) => {
        throw new Error(`No ${selector} "${name}" in: ${await texts('.root')}`, { cause });
      },
    );
  }

  async function click(selector, name?) {
    await (await find(selector, name))[touch ? 'tap' : 'click']();
  }

  async function chord(key) {
    await page.keyboard.down('Control');
    await page.keyboard.press(key);
    await page.keyboard.up('Control');
  }

  /** Waits for the texts of the matches, joined by ` | `, to fit the pattern. */
  async function sees(pattern, selector = '.root') {
    const shown = async () => (await texts(selector)).join(' | ');
    await until(async () => pattern.test(await shown())).catch(async (cause) => {
      throw new Error(`${selector} never showed ${pattern}, but: ${await shown()}`, { cause });
    });
  }

  return {
    read,
    texts,
    find,
    click,
    sees,
    shortcut: () => chord('Backquote'),
    async open(panel?) {
      await page.evaluate('glowbug.open()');
      if (panel) await click('[role=tab]', panel);
    },
    press: (name) => click('button', name),
    tab: (name) => click('[role=tab]', name),
    row: (text) => click('[role=row]', text),
    /** Waits until the rows are those of exactly these paths. */
    rows: (...paths) =>
      sees(new RegExp(`^${paths.join(' \\| ').replaceAll('?', '\\?')}$`), '.request:not(.head) .url'),
    async fill(label, text) {
      const field = await find('input,textarea', label);
      await field.evaluate((element) => (element.focus(), element.select()));
      await (text ? page.keyboard.sendCharacter(text) : page.keyboard.press('Backspace'));
    },
    choose: async (label, value) => (await find('select', label)).select(value),
    focused: () =>
      read((root) => root.activeElement && (root.activeElement.ariaLabel ?? root.activeElement.textContent)),
    /** Drops a file on the overlay. */
    drop: (name, content) =>
      read(
        (root, name, content) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([content], name));
          root
            .querySelector('.dock')
            .dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
        },
        name,
        content,
      ),
    /** Presses a button that saves a file, and gives the file's name and bytes. */
    async saved(name) {
      await page.evaluate(
        `HTMLAnchorElement.prototype.click = function () { window.savedLink = this; }; window.savedLink = undefined`,
      );
      await click('button', name);
      await until(() => page.evaluate('!!savedLink'));
      const [file, bytes] = await page.evaluate(
        'fetch(savedLink.href).then(async (response) => [savedLink.download, [...new Uint8Array(await response.arrayBuffer())]])',
      );
      return { file, bytes: Buffer.from(bytes) };
    },
  };
}

/** Makes requests from the page, one after another, and reads their bodies. Each is a URL or `[url, init]`. */
export const fetchAll = (page, ...calls) =>
  page.evaluate(async (calls) => {
    for (const call of calls)
      await fetch(...[call].flat()).then((response) => response.arrayBuffer(), String);
  }, calls);

export const WIDE = { defaultViewport: { width: 1200, height: 800 } };

/** Clicks and types in a page whose `/ok` responds with a quince, and closes the overlay. */
export async function useEveryPanel(page) {
  const ui = drive(page);
  await page.evaluate(`fetch('/ok').then((response) => response.text())`);
  await ui.open('Network');
  await ui.click('[role=searchbox]');
  await page.keyboard.type('quince');
  await ui.sees(/^\/ok$/, '.request:not(.head) .url');
  await ui.row('/ok');
  await ui.sees(/fruit: "quince"/, '.details');
  await ui.press('Make rule');
  await ui.sees(/1 rule active/);
  await ui.click('.rule [type=checkbox]');
  await until(async () => !/rule active/.test((await ui.texts('.top'))[0]));
  await ui.tab('Console');
  await ui.click('textarea', 'Command line');
  await page.keyboard.type('6 * 7\n');
  await ui.sees(/^42$/, '.result');
  await ui.tab('Inspect');
  await ui.sees(/margin/, '.layout');
  await ui.tab('Storage');
  await ui.sees(/glowbug\.overlay/, '.stored-row');
  await ui.press('Close Glowbug');
  await until(async () => !(await ui.texts('.dock')).length);
}
