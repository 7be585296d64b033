/** The prefixes and lengths that card networks issue, so that few long ids are taken for cards. */
const ISSUED = /^((4\d|5[1-8]|6[0245]|2[2-7]|35)\d{14}|3[47]\d{13}|3[068]\d{12}|62\d{17})$/;

export function isCardNumber(digits: string): boolean {
  if (!ISSUED.test(digits)) return false;
  // The Luhn check: every second digit from the right is doubled, and the digits of all are added up.
  let sum = 0;
  [...digits].reverse().forEach((digit, place) => {
    const value = Number(digit) * (place % 2 ? 2 : 1);
    sum += value > 9 ? value - 9 : value;
  });
  return sum % 10 === 0;
}
