// The overlay's frames inherit the page's policy. One that forbids inline styles still allows the CSSOM.
import { nullPrototype } from '../../src/browser/platform/null-prototype.js';

type View = typeof globalThis;

/** Whether a policy forbids `<style>` elements or `style` attributes is seen only by trying. */
export function refusesInlineStyles(page: Document): boolean {
  const probe = page.createElement('style');
  probe.setAttribute('style', 'color:red');
  page.head.append(probe);
  const isRefused = !probe.sheet || !probe.style.length;
  probe.remove();
  return isRefused;
}

function constructSheet(view: View, text: string, media = ''): CSSStyleSheet {
  const sheet = new view.CSSStyleSheet({ media });
  sheet.replaceSync(text);
  return sheet;
}

/** Gives each `<style>` in the window a constructed sheet, which is also where rrweb then inserts rules. */
function redirectStyleElements(view: View): void {
  const made = new WeakMap<Element, { text: string; sheet: CSSStyleSheet }>();
  function get(this: HTMLStyleElement): CSSStyleSheet {
    const text = this.textContent ?? '';
    if (made.get(this)?.text !== text)
      made.set(this, { text, sheet: constructSheet(view, text, this.media) });
    return made.get(this)!.sheet;
  }
  Object.defineProperty(view.HTMLStyleElement.prototype, 'sheet', nullPrototype({ get }));
}

/** Firefox does not even keep the text of a refused attribute, so it cannot be applied afterwards. */
function redirectStyleAttributes({ Element: { prototype } }: View): void {
  const setAttribute = Reflect.get(prototype, 'setAttribute');
  prototype.setAttribute = function (this: Element & Partial<ElementCSSInlineStyle>, name, value) {
    if (name === 'style' && this.style) this.style.cssText = value;
    else setAttribute.call(this, name, value);
  };
}

/** Applies `css` and the inline styles in one of the player's own frames through the CSSOM, as they change. */
export function applyRefusedStyles(frame: HTMLIFrameElement, css: string): void {
  const page = frame.contentDocument!;
  const view = page.defaultView!;
  if (!page.adoptedStyleSheets) return;
  redirectStyleElements(view);
  redirectStyleAttributes(view);
  const own = constructSheet(view, css);
  let sheets: CSSStyleSheet[] = [];
  function apply(): void {
    const others = page.adoptedStyleSheets.filter((sheet) => !sheets.includes(sheet));
    sheets = [own, ...[...page.querySelectorAll('style')].flatMap(({ sheet }) => sheet ?? [])];
    page.adoptedStyleSheets = [...sheets, ...others];
  }
  apply();
  new MutationObserver(apply).observe(page, { subtree: true, childList: true, characterData: true });
}
