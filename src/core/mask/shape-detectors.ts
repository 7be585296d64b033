// Values that are secret by their own shape, under any name or none.
import { isCardNumber } from './card-number.js';
import { secretAt, type Detector } from './detector.js';
import { isIban } from './iban.js';
import { matchAt, textBefore } from './span.js';

/** A detector from a sticky pattern whose first group is the secret, and which ends where that does. */
function shaped(needs: string[], hint: RegExp, pattern: RegExp): Detector {
  return {
    needs,
    hint,
    find({ text }, index) {
      const [whole, secret] = matchAt(pattern, text, index) ?? [];
      return whole && secret
        ? secretAt(index + whole.length - secret.length, index + whole.length)
        : undefined;
    },
  };
}

export const bearerToken = shaped(
  ['Bearer', 'bearer', 'BEARER'],
  /bearer[ +]/,
  /bearer[ +]{1,9}(?!(?:tokens?|auth[a-z]*|realm|error|of|scheme)\b(?!-))([\w.~+/=-]{3,})/iy,
);

/** Base64 has a capital after its first letter, which a word of prose does not. */
export const basicCredentials = shaped(
  ['Basic '],
  /Basic /,
  /Basic ((?=\w{1,9}[A-Z\d]\w{0,9}[A-Z\d])[A-Za-z\d+/]{12,}=*)/y,
);

export const jwt: Detector = {
  needs: ['eyJ'],
  hint: /eyJ/,
  find({ text }, index) {
    const [whole, laterParts] = matchAt(/eyJ[\w-]+((?:\.\.?[\w-]+){1,4})?/y, text, index) ?? [];
    if (!whole) return undefined;
    const end = index + whole.length;
    // Without later parts it is other JSON in base64, such as a cursor; with a short one, a file's name.
    const isJwt = laterParts && !/^\.[a-z]{2,4}$/.test(laterParts) && !/[a-z]/.test(text[index - 1] ?? '');
    return isJwt ? secretAt(index, end) : { secrets: [], end };
  },
};

export const userInfo = shaped(['@'], /:\/\/[^\s/][^\s/]{0,499}@/, /:\/\/([^\s/?#"\\<]{1,500})(?=@)/y);

/** The body of a PEM or PGP private key. Certificates and public keys stay. */
export const privateKey = shaped(
  ['-----BEGIN'],
  /-----BEGIN/,
  /-----BEGIN[A-Z ]{0,20}PRIVATE KEY[A-Z ]{0,6}-----\s?((?:[^-]+|-(?!----)){1,100})/y,
);

/** "The password is …" and "your code is …", where the value has a digit in it; and the options of a command. */
export const spokenSecret = shaped(
  ['is ', 'Is ', 'IS ', '--', '-u '],
  /word is |code is |pin is |otp is |--password |--token | -u \w{1,40}:/,
  /(?:(?:word|pin|otp) is ["']?(?=\S{0,40}\d)|code is (?=\d{6})|--\w+ ["']?(?!-)| -u \w+:)([^\s"',]*[^\s"',.])/iy,
);

const EIGHT_DIGITS = /\d\d\d\d[ +-]?\d\d\d\d/;
const IBAN = /\b[A-Z]{2}\d\d([ +]?)[A-Z\d]{4}(?:\1[A-Z\d]{4}){1,6}(?:\1[A-Z\d]{1,3})?\b/y;

export const iban: Detector = {
  needs: [EIGHT_DIGITS],
  // It starts at the check digits, as digits are rarer than letters.
  hint: /\d\d[ +]?[A-Z\d]{4}[ +]?\d{4}/,
  find({ text }, digitsAt) {
    const index = Math.max(digitsAt - 2, 0);
    let [written = ''] = matchAt(IBAN, text, index) ?? [];
    // In groups of four, a short word in capitals may have been taken for its end.
    if (!isIban(written.replace(/[ +]/g, ''))) written = written.replace(/[ +]\w+$/, '');
    return isIban(written.replace(/[ +]/g, '')) ? secretAt(index, index + written.length) : undefined;
  },
};

const CARD = /\d{4}([ +-]?)(?:\d{4}\1\d{4}\1\d{4}|\d{6}\1\d{4,5}|\d{15})\b(?!\.\d)/y;

export const cardNumber: Detector = {
  needs: [EIGHT_DIGITS],
  hint: /[2-6]\d\d\d[ +-]?\d{4}/,
  find({ text }, index) {
    const [written = ''] = matchAt(CARD, text, index) ?? [];
    const isPartOfMore = /(\d\.|[\w-])$/.test(textBefore(text, index, 2));
    if (isPartOfMore || !isCardNumber(written.replace(/\D/g, ''))) return undefined;
    return secretAt(index, index + written.length);
  },
};
