/** Whether letters and digits, without spaces, pass the check of an international bank account number. */
export function isIban(text: string): boolean {
  if (text.length < 15) return false;
  // ISO 13616: with its first four characters last, and A to Z as 10 to 35, it leaves 1 when divided by 97.
  let remainder = 0;
  for (const character of text.slice(4) + text.slice(0, 4)) {
    const value = parseInt(character, 36);
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
  }
  return remainder === 1;
}
