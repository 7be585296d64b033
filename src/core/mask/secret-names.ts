import { decoded } from '../log/text.js';
import type { Role } from './roles.js';

const MAX_NAME_LENGTH = 100;
const MAX_CACHED_NAMES = 2000;

/**
 * Every name that the rows below can make secret has one of these in it.
 */
const STEMS =
  'aadha|acc|answer|appid|assertion|auth|bban|bearer|captcha|card|cc n|cc-n|cc_n|ccn|clave|code|contrase|cookie|cpf|cred|cvc|cvv|dni|haslo|hasło|heslo|hmac|iban|ifre|İfre|jelsz|jwt|key|khau|kode|kty|licen|mdp|mnemonic|national|nonce|nummer|otp|parol|pass|phrase|pin|psw|pw|salasana|saml|sandi|secret|senha|senord|sess|sid|sig|social|srf|ssn|tax|ticket|token|woord|wort|парол|パス|密|비밀';

/**
 * What a name says of its value. The first row that matches decides. Each pattern reads the name as lower-case
 * words, with a space on either side of each.
 */
const NAME_ROLES: { role: Role; words: RegExp }[] = [
  // Where a server lists what is wrong with each field.
  { role: 'errors', words: / (errors|violations|validation) $|^ error $/ },
  // What describes a secret without holding one.
  {
    role: 'metadata',
    words:
      / (type|kind|count|length|size|usage|used|limit|remaining|total|details|ur[il]|arn|endpoint|domain|path|file|method|mode|policy|provider|required|enabled|expir\w+|exp|at|in|date|time|timeout|ttl|age|created|changed|updated|supported|title|description|error|exception|message|reason|outcome|status|state|scope|role|(user)?name|email|label|hint|placeholder|strength|version|alg\w*|prefix|last|symbol|address|decimals|consent)s? $|^ (user|input|output|api) $|^ (access control|has|is|max|min|num) /,
  },
  // Tokens that are cursors, or of a design system or a parser.
  {
    role: 'metadata',
    words:
      / (page|pagination|next|prev\w*|continuation|cursor|sync|delta|design|colou?r|theme|unexpected) ?tokens? | (boarding|day|season|render) pass | (idempotency|public|publishable|site|cache|sort|partition|row|object|query) key /,
  },
  // Passwords.
  {
    role: 'secret',
    words: /pass ?(w(or)?d|wort|ord|phrase|code)| pin(code)? | passe? (confirm\w* )?$/,
  },
  // The same in other languages, and abbreviations.
  {
    role: 'secret',
    words:
      /kennwort|contrase[nñ]|wachtwoord|l[oö]senord|salasana|adgangskode|jelsz|mat ?khau|kata ?sandi|парол|密[码碼]|パスワード|비밀번호/,
  },
  {
    role: 'secret',
    words:
      / (pwd?|psw|pswd|pword|mdp|senha|clave|heslo|has[lł]o|parola?|[sş]ifre|[th]?otp|cv[vc]|ssn|sid|sig|hmac) /,
  },
  // Keys, tokens and sessions.
  {
    role: 'secret',
    words:
      /secret(?!ar)|token(?!s|i[sz])|^ tokens $|(access|refresh|auth|api) ?tokens|credential|authori[sz]ation|cookie|[cx]srf|jwt|bearer|sess(ion)? ?(id|key)|(api|app|priv(ate)?|access|account|auth|master|licen[cs]e|signing|encryption|subscription|functions|recovery) ?key| (o?auth|creds|signature) | (session|authentication) $|^ (re)?authenticate $|mnemonic|(seed|recovery) phrase/,
  },
  // One-time codes, assertions and cards.
  {
    role: 'secret',
    words:
      /(security|auth|access|verif\w+|recovery|backup|reset|login|device|activation|oob|sms|mfa| fa|factor|time) ?code|code verifier|security answer|saml ?(response|art)|client assertion|captcha response|(card|cc) ?n(um|o )|credit ?card/,
  },
  // Bank accounts and identity documents.
  {
    role: 'secret',
    words:
      / ([ib]ban|cpf|dni|aadhaa?r|personnummer|kontonummer) |bank ?account( no| num\w*)? $| (account|acct) ?n(o|um|umber) $| passport ?(no|num\w*|id)? $| national ?(id|ident\w+|insurance)|social ?(security|insurance)| tax(payer)? ?(id|number)|(driver ?s?|driving) ?licen[cs]e( no| num\w*)? $/,
  },
  // WordPress's name for a CSRF token. Other nonces are public, or are counters.
  { role: 'secret', words: / (wp|ajax|rest|security|form) ?nonce / },
  { role: 'code', words: /^ (user |confirmation |email )?code $/ },
  { role: 'if-random', words: / key $|^ (ticket|assertion|appid|kty) $/ },
  { role: 'value', words: /^ (v|val) $| values? $/ },
  { role: 'id', words: / id $/ },
];

export interface SecretNames {
  /** The source of a pattern that matches somewhere in every name that may be a secret's. */
  stems: string;
  has(name: string): boolean;
  roleOf(name: string): Role;
}

function toWords(name: string): string {
  return ` ${name.replace(/([a-z])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$& ')} `
    .toLowerCase()
    .replace(/[^a-z\x80-\uffff]+/g, ' ');
}

/** The built-in names and `more`. Text matches whole words in any case and style; a pattern, the name as written. */
export function secretNames(more: (string | RegExp)[] = []): SecretNames {
  const cache = new Map<string, Role>();

  function classify(written: string): Role {
    const name = decoded(written);
    const words = toWords(name);
    const isConfigured = more.some((one) =>
      typeof one === 'string'
        ? words.search(` ${toWords(one).trim().replace(/ /g, ' ?')} `) >= 0
        : name.search(one) >= 0,
    );
    return isConfigured ? 'configured' : (NAME_ROLES.find((row) => row.words.test(words))?.role ?? 'plain');
  }

  function roleOf(name: string): Role {
    if (name.length > MAX_NAME_LENGTH) return 'plain';
    let role = cache.get(name);
    if (!role) {
      role = classify(name);
      if (cache.size > MAX_CACHED_NAMES) cache.clear();
      cache.set(name, role);
    }
    return role;
  }

  // A pattern may match any name.
  const stems = [
    STEMS,
    ...more.map((one) => (typeof one === 'string' && toWords(one).trim().split(' ')[0]) || '\\S'),
  ].join('|');

  return { stems, roleOf, has: (name) => roleOf(name) === 'secret' || roleOf(name) === 'configured' };
}
