// What the apps share. An app is `{ page, api, user, fails }`:
//   page(root)     runs in the browser, with its bug unless `isFixed()`
//   api            production's responses by path: a value, or a function of `{ query, body, count, response }`
//   user(page)     what the user does, through Playwright
//   fails          what the report's failure says
//   hasGuess       no request confirms what was typed, so the developer must before a fix can pass
// and may have `device` (context options), `capture` (the recorder's), `path` and `serve(server, libraries)`.

export const isFixed = () => globalThis.build.isFixed;
/** No class name is the same in production and in development. */
export const cls = (name) => (globalThis.build.isProduction ? `_${name.length}x${name[0]}` : `App-${name}`);
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const get = async (url, init?) => (await fetch(url, init)).json();
export const post = (url, body, method = 'POST') =>
  get(url, { method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) });
/** The planted bug: does what throws, unless the build is the fixed one. */
export const unlessFixed = (action) => (isFixed() ? undefined : action());

export function el(tag, { on = {}, ...attributes } = {}, ...children) {
  const element = document.createElement(tag);
  element.className = cls(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const [type, listener] of Object.entries(on)) element.addEventListener(type, listener);
  element.append(...children.flat());
  return element;
}

export const button = (text, click) => el('button', { on: { click } }, text);
export const field = (label, attributes = {}) => el('label', {}, label, el('input', attributes));

export function form(submit, ...children) {
  function onSubmit(event) {
    event.preventDefault();
    return submit(Object.fromEntries(new FormData(event.target)));
  }
  return el('form', { on: { submit: onSubmit } }, ...children);
}

export const press = (page, name, nth = 0) => page.getByRole('button', { name }).nth(nth).click();
export async function type(page, label, text, delay = 15) {
  await page.getByLabel(label).click();
  await page.keyboard.type(text, { delay });
}

export const late = (ms, value) => sleep(ms).then(() => value);

export async function stream(response, contentType, pieces) {
  response.writeHead(200, { 'content-type': contentType });
  for (const piece of pieces) response.write(await late(40, piece));
  response.end();
}
