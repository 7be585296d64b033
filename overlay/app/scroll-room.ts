import type { Store } from '../state/store.js';
import type { ViewState } from '../state/view-state.js';

/**
 * While the dock is open, adds empty room below the page, so that its end can be scrolled above the dock. The room is
 * positioned absolutely, so nothing in the page moves. Returns a function that removes it.
 */
export function addScrollRoom(view: Store<ViewState>): () => void {
  const sheet = document.adoptedStyleSheets && new CSSStyleSheet();
  let applied = '';

  function roomCss(): string {
    const { body, documentElement: root, compatMode } = document;
    // In quirks mode the body's scroll height is the window's, which would include the room itself.
    const content = body && compatMode === 'CSS1Compat' ? body.offsetTop + body.scrollHeight : 0;
    const end = Math.max(root?.offsetHeight ?? 0, content);
    return `:where(html)::after{content:"";position:absolute;left:0;width:1px;top:${end}px;height:${view.state.height}vh}`;
  }

  function apply(text: string) {
    if (!sheet || text === applied) return;
    applied = text;
    sheet.replaceSync(text);
    const others = document.adoptedStyleSheets.filter((other) => other !== sheet);
    document.adoptedStyleSheets = text ? [...others, sheet] : others;
  }

  const update = () => apply(view.state.open ? roomCss() : '');
  const unsubscribe = view.subscribe(update);
  addEventListener('scroll', update, { passive: true });
  update();
  return () => {
    unsubscribe();
    removeEventListener('scroll', update);
    apply('');
  };
}
