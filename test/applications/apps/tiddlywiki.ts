// A single-page wiki with its own widget framework, whose editor is in a frame.
import { click, installed, press, type } from '../user.js';

const tiddler = (title, text, tags = '') => `title: ${title}\ntags: ${tags}\n\n${text}`;
const edit = (page) =>
  click(
    page,
    '[data-tiddler-title=Tents] [aria-label="edit"], [data-tiddler-title=Tents] [title^="Edit this"]',
  );
const SAVE = 'handleSaveTiddlerEvent = function(event) {';

export default {
  holdsData: true,
  files: () => ({
    'data/tiddlywiki.info': JSON.stringify({
      plugins: ['tiddlywiki/tiddlyweb', 'tiddlywiki/filesystem'],
      themes: ['tiddlywiki/vanilla', 'tiddlywiki/snowwhite'],
    }),
    'data/tiddlers/default.tid': tiddler('$:/DefaultTiddlers', 'Tents'),
    'data/tiddlers/tents.tid': tiddler('Tents', 'See [[Stoves]].', 'gear'),
    'data/tiddlers/stoves.tid': tiddler('Stoves', 'They burn gas.', 'gear'),
  }),
  command: (_, port) => [
    'node',
    installed('tiddlywiki/tiddlywiki.js'),
    'data',
    '--listen',
    `port=${port}`,
    'host=127.0.0.1',
  ],
  path: '/',
  storageKeys: [],
  bugs: {
    'saving text that was typed in the framed editor': {
      after: SAVE,
      when: "this.wiki.getTiddlerText(event.param || event.tiddlerTitle).includes('pegs')",
      async user(page) {
        await edit(page);
        await page.frameLocator('iframe.tc-edit-texteditor').locator('textarea').click();
        await type(page, ' Bring pegs');
        await page.waitForTimeout(1500);
        await press(page, 'Control+Enter');
      },
    },
    'opening a search result with the keyboard': {
      after: 'NavigatorWidget.prototype.handleNavigateEvent = function(event) {',
      when: "event.navigateTo === 'Stoves'",
      async user(page) {
        await type(page, 'stov', '.tc-search input');
        await page.waitForSelector('.tc-search-drop-down a');
        await page.waitForTimeout(1000);
        await press(page, 'ArrowDown');
        await press(page, 'Enter');
      },
    },
    'saving after a tag was added': {
      after: SAVE,
      when: "this.wiki.getTiddler(event.param || event.tiddlerTitle).hasTag('winter')",
      async user(page) {
        await edit(page);
        await type(page, 'winter', '[placeholder="tag name"]');
        await press(page, 'Enter');
        await page.waitForTimeout(1500);
        await click(page, '[title^="Confirm changes"]');
      },
    },
    'closing a tiddler that was opened from a tag': {
      isHeldOut: true,
      after: 'handleCloseTiddlerEvent = function(event) {',
      when: "(event.param || event.tiddlerTitle) === 'Stoves'",
      async user(page) {
        await click(page, '[data-tiddler-title=Tents] .tc-tag-label');
        await click(page, '.tc-drop-down a:has-text("Stoves")');
        await page.waitForTimeout(1000);
        await click(page, '[data-tiddler-title=Stoves] [title^="Close this"]');
      },
    },
    'saving a new tiddler under a typed title': {
      isHeldOut: true,
      after: SAVE,
      when: "this.wiki.getTiddler(event.param || event.tiddlerTitle).fields['draft.title'] === 'Lamps'",
      async user(page) {
        await click(page, '[title^="Create a new tiddler"]');
        await page.waitForTimeout(1000);
        await type(page, 'Lamps');
        await page.waitForTimeout(1500);
        await click(page, '[title^="Confirm changes"]');
      },
    },
  },
};
