const LIGHT = `color-scheme:light;--bg:#fff;--bar:#f3f4f6;--stripe:#f9fafb;--hover:#eef1f5;--selected:#dfeafc;
--line:#d8dce2;--text:#1f2329;--dim:#59616d;--accent:#0b57d0;--error:#b81d1d;--error-bg:#fdf0f0;--warn:#855400;
--warn-bg:#fff8e3;--ok:#17702f;--key:#86259c;--string:#a3341a;--number:#1a46c2;--mark:#ffe27a`;

const DARK = `color-scheme:dark;--bg:#1e1f22;--bar:#2a2c30;--stripe:#232428;--hover:#2e3136;--selected:#233856;
--line:#40434a;--text:#e2e4e8;--dim:#a4abb6;--accent:#8ab4f8;--error:#ff9891;--error-bg:#372324;--warn:#f0c35f;
--warn-bg:#332d1c;--ok:#78d193;--key:#d9a5f3;--string:#f4ab83;--number:#9dbcff;--mark:#6b5500`;

const FONTS = `--sans:system-ui,-apple-system,"Segoe UI",Roboto,sans-serif;
--mono:ui-monospace,SFMono-Regular,Menlo,Consolas,"DejaVu Sans Mono",monospace`;

/**
 * Declares the colour and font variables on `selector`. They follow the system's theme, unless the element has
 * `data-theme="light"` or `"dark"`.
 */
export function themeCss(selector: string): string {
  return `${selector}{${FONTS};${LIGHT}}${selector}[data-theme=dark]{${DARK}}
@media (prefers-color-scheme:dark){${selector}:not([data-theme=light]){${DARK}}}`;
}
