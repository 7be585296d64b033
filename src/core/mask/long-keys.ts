import type { Finder } from './detector.js';
import { looksRandom } from './roles.js';
import { indexOrEnd, matchAt, textBefore } from './span.js';

const MIN_KEY_LENGTH = 20;
export const LONG_WORD = /[\w-]{20}/;
/** How the keys of well-known vendors begin. Their publishable keys, such as `pk_live_`, stay. */
export const VENDOR_PREFIX =
  /^(gh[pousr]_|github_pat_|gl(pat|rt|dt|sa|c)[-_]|[sr]k_(live|test)_|whsec_|(pi|seti)_\w{1,40}_secret_|sk-|xox[a-z]-|xapp-|A[KS]IA[A-Z\d]{16}$|AIza|GOCSPX-|npm_|pypi-|hf_|gsk_|xai-|r8_|pplx-|shp(at|ss|ca)_|sq0[a-z]{3}-|do[opr]_v1_|sbp_|sb_secret_|lin_api_|ntn_|secret_|sntry[su]_|PMAK-|ATATT|dckr_pat_|figd_|xkeysib-|dapi[\da-f]{32}|key-[\da-f]{32}$|SK[\da-f]{32}$|[\da-f]{32}-us\d+$)/;
/** Such as `sk-folding-cube-spinner` or `npm_config_registry_url`. */
const PHRASE = /^([a-zA-Z]{1,15}\d{0,2}[-_]){1,9}[a-z]{1,15}\d{0,2}$/;
/** What stands just before a long word that is a secret. */
const KEY_LEAD_INS = [
  // The vendors whose keys have several parts: SendGrid, Google, Vault and Telegram.
  /\b(SG|ya29|hvs)\.$|\d{8}:$/,
  // A link that signs its holder in.
  /\/[\w-]*(reset|verif|confirm|magic|invit|activat|token)[\w-]*\/([\w-]{1,8}\/)?$/i,
  // A webhook's address, which is all that it takes to post there.
  /(hooks\.slack\.com\/\w+|\/(services|workflows|triggers)\/T[A-Z\d]+|\/(web)?hooks?|\/IncomingWebhook|\/with\/key)\/([\w-]+\/){0,2}$/,
  // Prose.
  /(key|token|secret|password)( is)? ["']?$/i,
];
const MAX_LEAD_IN_LENGTH = 80;

const IS_WORD_CODE = /* @__PURE__ */ new Uint8Array(128).map((_, code) =>
  Number(/[\w-]/.test(String.fromCharCode(code))),
);

/** Looks back from the last character that a long word would need, and so skips most text, which a pattern does not. */
function nextLongWord(text: string, from: number): number | undefined {
  let start = from;
  let index = start + MIN_KEY_LENGTH - 1;
  while (index < text.length) {
    const code = text.charCodeAt(index);
    if (code > 127 || !IS_WORD_CODE[code]) {
      start = index + 1;
      index += MIN_KEY_LENGTH;
    } else if (index > start) index--;
    else return start;
  }
}

function isKey(text: string, start: number, word: string): boolean {
  if (VENDOR_PREFIX.test(word)) return !PHRASE.test(word);
  // A whole string of JSON, as most ids are, has no lead-in.
  if (text[start - 1] === '"' && text[start - 2] !== ' ') return false;
  // A bundler's hash in a file's name.
  if (matchAt(/\.(m?js|css|map|png|svg)\b/y, text, start + word.length)) return false;
  const before = textBefore(text, start, MAX_LEAD_IN_LENGTH);
  return /\d|[A-Z]{2}/.test(word) && KEY_LEAD_INS.some((leadIn) => leadIn.test(before)) && looksRandom(word);
}

/** A long word is a secret if it has a vendor's prefix, or looks random and has a telling lead-in. */
export const longKeys: Finder = ({ text }, spans) => {
  let start = nextLongWord(text, 0);
  while (start !== undefined) {
    let end = indexOrEnd(/[^\w-]/g, text, start + MIN_KEY_LENGTH);
    // A word that begins inside an escape is found when that is undone.
    if (text[start - 1] !== '\\' && isKey(text, start, text.slice(start, end))) {
      // Its further parts, but not a file's extension or a full stop.
      end = indexOrEnd(/[^\w.-]|\.(?![\w-]{8})/g, text, end);
      spans.push({ start, end });
    }
    start = nextLongWord(text, end);
  }
};
