/** The first that matches wins: SVG is XML to read, and XHTML is HTML. */
const KINDS = {
  stream: /event-stream|ndjson|jsonl/,
  json: /json/,
  html: /html/,
  xml: /[/+]xml/,
  form: /urlencoded|form-data/,
  image: /^image\//,
  script: /script/,
  css: /\/css/,
  font: /font/,
  media: /^(audio|video)\//,
  text: /^text\//,
  binary: /./,
};

type ContentKind = keyof typeof KINDS;

const NAMES = Object.keys(KINDS) as ContentKind[];

export function contentKind(mimeType = ''): ContentKind | undefined {
  const essence = mimeType.split(';', 1)[0]!.toLowerCase();
  return NAMES.find((name) => KINDS[name].test(essence));
}
