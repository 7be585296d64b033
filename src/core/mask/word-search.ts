import { matchAt } from './span.js';

/** Five bits for each of three characters. A capital has the same five as its small letter. */
const TRIGRAM_MASK = 0x7fff;
const STARTS_WITH_LETTERS = /^[a-z]{3}/;

const withNext = (trigram: number, code: number): number => ((trigram << 5) | (code & 31)) & TRIGRAM_MASK;

/** Returns where one of the patterns next matches, in any case, from `from` on, or -1. */
export type Search = (text: string, from: number) => number;

/**
 * Searches that together find every match of the patterns. One regular expression of sixty words tries many of them at
 * each character, so the words are looked up by their first three letters, which is several times as fast.
 */
export function searchesFor(patterns: string[]): Search[] {
  const words = patterns.filter((pattern) => STARTS_WITH_LETTERS.test(pattern));
  const anyWord = new RegExp(words.join('|'), 'iy');
  const anyOther = new RegExp(patterns.filter((pattern) => !words.includes(pattern)).join('|'), 'gi');
  const startsWord = new Uint8Array(TRIGRAM_MASK + 1);
  for (const word of words) {
    let trigram = 0;
    for (const letter of word.slice(0, 3)) trigram = withNext(trigram, letter.charCodeAt(0));
    startsWord[trigram] = 1;
  }

  function nextWord(text: string, from: number): number {
    let trigram = 0;
    for (let index = from; index < text.length; index++) {
      trigram = withNext(trigram, text.charCodeAt(index));
      if (startsWord[trigram] && matchAt(anyWord, text, index - 2)) return index - 2;
    }
    return -1;
  }
  return [nextWord, (text, from) => matchAt(anyOther, text, from)?.index ?? -1];
}
