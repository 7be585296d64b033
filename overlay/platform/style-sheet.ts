/** An adopted sheet needs nothing from the page's `style-src`. Safari before 16.4 and Firefox before 101 have none. */
export function addStyles(root: Document | ShadowRoot, text: string): void {
  if (root.adoptedStyleSheets) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(text);
    root.adoptedStyleSheets = [sheet];
    return;
  }
  const style = document.createElement('style');
  style.nonce = document.querySelector<HTMLElement>('style[nonce],link[nonce],script[nonce]')?.nonce ?? '';
  style.textContent = text;
  ('head' in root ? root.head : root).appendChild(style);
}
