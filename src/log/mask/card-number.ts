/** The prefixes and lengths that card networks issue, so that few long ids are taken for cards. */
const ISSUED = /^(([456]\d|2[2-7]|35)\d{14}|3\d{13,14}|4\d{12}|62\d{17})$/;

export function isCardNumber(text: string): boolean {
  const digits = text.replace(/\D/g, '');
  const luhn = [...digits].reverse().map((digit, place) => +(place % 2 ? '0246813579'[+digit]! : digit));
  return ISSUED.test(digits) && luhn.reduce((sum, digit) => sum + digit) % 10 === 0;
}
