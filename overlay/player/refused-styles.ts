// The overlay's frames inherit the page's policy. One that forbids inline styles still allows the CSSOM.

/** Whether the document's policy forbids `<style>` elements or `style` attributes is seen only by trying. */
function refusesInlineStyles(page: Document): boolean {
  const probe = page.createElement('style');
  probe.setAttribute('style', 'color:red');
  page.head.append(probe);
  const isRefused = !probe.sheet || !probe.style.length;
  probe.remove();
  return isRefused;
}

/** Makes each `<style>` in the window have a constructed sheet, which is also where rrweb then inserts rules. */
function constructSheets(view: typeof globalThis): void {
  const made = new WeakMap<Element, { text: string; sheet: CSSStyleSheet }>();
  function get(this: HTMLStyleElement): CSSStyleSheet {
    const text = this.textContent ?? '';
    if (made.get(this)?.text !== text) {
      const sheet = new view.CSSStyleSheet({ media: this.media });
      sheet.replaceSync(text);
      made.set(this, { text, sheet });
    }
    return made.get(this)!.sheet;
  }
  Object.defineProperty(view.HTMLStyleElement.prototype, 'sheet', { get });
}

/** Where the policy of `frame` refuses its styles, applies them through the CSSOM, now and as they change. */
export function applyRefusedStyles(frame: HTMLIFrameElement): void {
  const page = frame.contentDocument!;
  if (!page.adoptedStyleSheets || !refusesInlineStyles(frame.ownerDocument)) return;
  constructSheets(frame.contentWindow as unknown as typeof globalThis);
  let sheets: CSSStyleSheet[] = [];
  function apply(): void {
    const others = page.adoptedStyleSheets.filter((sheet) => !sheets.includes(sheet));
    sheets = [...page.querySelectorAll('style')].flatMap(({ sheet }) => sheet ?? []);
    page.adoptedStyleSheets = [...sheets, ...others];
    for (const element of page.querySelectorAll<HTMLElement>('[style]')) {
      const text = element.getAttribute('style')!;
      if (element.style && element.style.cssText !== text) element.style.cssText = text;
    }
    observer.takeRecords();
  }
  const observer = new MutationObserver(apply);
  observer.observe(page, { subtree: true, childList: true, characterData: true, attributeFilter: ['style'] });
}
