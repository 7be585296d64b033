/** Both patterns read a name as lower-case words, each with a space on either side. */
const SECRET =
  /pass ?(w(or)?d|phrase|code)|secret(?!ar)|token(?!s|i[sz])|(^|access|refresh|auth|api) ?tokens|credential|authori[sz]ation|cookie|[cx]srf|jwt|bearer|sess(ion)? ?(id|key)|(api|app|private|access|auth|signing|encryption|subscription) ?key|(card|cc) ?n(um|o )|credit ?card|(security|auth|verification) ?code|code verifier| (pwd?|pin|t?otp|cv[vc]|ssn|o?auth|sid|sig|signature) | (pass|session|authentication) $/;
/** Names that describe a secret without holding one. */
const HARMLESS =
  /^ access control | (type|count|length|url|uri|endpoint|method|policy|provider|required|enabled|expir\w+|at|in|error|status) $/;

/** Every built-in secret name has one of these in it, so a scan need stop nowhere else. */
const STEMS =
  'pass|pw|secret|token|cred|auth|cookie|srf|jwt|bearer|se(?:ss|cu)|key|card|cc.?n|verif|pin|otp|cv|ssn|si[dg]';

const MAX_NAME_LENGTH = 100;
const MAX_CACHED_NAMES = 1000;

export interface SecretNames {
  has(name: string): boolean;
  /** The source of a pattern that matches somewhere in each of them. */
  stems: string;
}

function toWords(name: string): string {
  return ` ${name.replace(/%../g, ' ').replace(/([a-z])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$& ')} `
    .toLowerCase()
    .replace(/[^a-z\x80-\uffff]+/g, ' ');
}

/** The built-in names and `more`. Text matches whole words in any case and style; a pattern, the name as written. */
export function secretNames(more: (string | RegExp)[] = []): SecretNames {
  const cache = new Map<string, boolean>();
  const patterns = more.map((one) => {
    if (typeof one !== 'string') return one;
    const words = toWords(one).trim().split(' ');
    return ` ${words.join(' ?')} `;
  });
  return {
    stems: [STEMS, ...patterns.map((one) => (typeof one === 'string' && one.split(' ')[1]) || '\\b\\w')].join(
      '|',
    ),
    has(name) {
      if (name.length > MAX_NAME_LENGTH) return false;
      let secret = cache.get(name);
      if (secret === undefined) {
        const words = toWords(name);
        secret =
          (SECRET.test(words) && !HARMLESS.test(words)) ||
          patterns.some((one) => (typeof one === 'string' ? words : name).search(one) >= 0);
        if (cache.size > MAX_CACHED_NAMES) cache.clear();
        cache.set(name, secret);
      }
      return secret;
    },
  };
}
