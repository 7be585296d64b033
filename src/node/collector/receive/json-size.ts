const [QUOTE, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('",[]{}');

/** How deep a JSON text nests, and about how many values it has. It does not parse, as parsing is what could exhaust the heap. */
export function measureJson(json: string): { depth: number; values: number } {
  let [level, depth, values] = [0, 0, 1];
  for (let index = 0; index < json.length; index++) {
    const code = json.charCodeAt(index);
    if (code === QUOTE) index = endOfString(json, index);
    else if (code === COMMA) values++;
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) level--;
    else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      values++;
      level++;
      depth = Math.max(depth, level);
    }
  }
  return { depth, values };
}

function endOfString(json: string, start: number): number {
  for (let quote = json.indexOf('"', start + 1); quote >= 0; quote = json.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (json[quote - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote;
  }
  return json.length;
}
