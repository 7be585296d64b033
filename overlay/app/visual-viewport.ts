/** Scrollbars count in the window's size, and take less than this. */
const SCROLLBAR_PX = 20;

/** The media queries that depend on the width, which is the layout viewport's unless they are overridden. */
const widthQueries = new WeakMap<CSSMediaRule, string>();

/** Has the style sheet's `max-width` queries go by `width`, or with none by the browser's own measure again. */
function overrideWidthQueries(root: ShadowRoot, width?: number): void {
  const sheet = root.adoptedStyleSheets?.[0] ?? root.styleSheets[0];
  for (const rule of Array.from(sheet?.cssRules ?? []) as CSSMediaRule[]) {
    const query = widthQueries.get(rule) ?? rule.media?.mediaText;
    const limit = /^\(max-width: ?(\d+)px\)$/.exec(query)?.[1];
    if (!limit) continue;
    widthQueries.set(rule, query);
    const wanted = width === undefined ? query : width <= Number(limit) ? 'all' : 'not all';
    if (rule.media.mediaText !== wanted) rule.media.mediaText = wanted;
  }
}

/**
 * A fixed element is placed in the layout viewport, of which a phone shows only a part when the page is zoomed, too
 * wide or under the keyboard. Until the returned function is called, this tells the styles where the visible part is.
 */
export function followVisualViewport(element: HTMLElement): () => void {
  const viewport = window.visualViewport;
  const controller = new AbortController();

  function update() {
    const { offsetLeft, offsetTop, width, height, scale } = viewport!;
    const differs =
      Math.abs(scale - 1) > 0.01 || innerWidth - width > SCROLLBAR_PX || innerHeight - height > SCROLLBAR_PX;
    if (!differs && !element.hasAttribute('data-zoomed')) return;
    element.toggleAttribute('data-zoomed', differs);
    const values = {
      left: `${offsetLeft}px`,
      bottom: `${offsetTop + height}px`,
      width: `${width * scale}px`,
      height: `${height * scale}px`,
      scale: `${1 / scale}`,
    };
    for (const [name, value] of Object.entries(values)) element.style.setProperty(`--visible-${name}`, value);
    overrideWidthQueries(element.shadowRoot!, differs ? width * scale : undefined);
  }

  if (viewport) {
    for (const target of [viewport, window])
      for (const type of ['resize', 'scroll'])
        target.addEventListener(type, update, { passive: true, signal: controller.signal });
    update();
  }
  return () => controller.abort();
}
