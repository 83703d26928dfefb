// People, numbers and dates that no header names, written as hospitals write them. The names are faker's.
import { de, de_CH, en, fr, fr_CH, it } from '@faker-js/faker';
import fc from 'fast-check';
import { foldedWord } from '../../src/pipeline/anonymise/words/known.js';
import { DESCRIPTION_WORDS } from '../../src/pipeline/anonymise/words/vocabulary.js';

export const NAMES: string[] = [
  ...new Set(
    [de, de_CH, en, fr, fr_CH, it]
      .flatMap(({ person }) => [person?.last_name, person?.first_name])
      .flatMap((lists) => Object.values(lists ?? {}).flat()),
  ),
].filter((name) => /^\p{L}{4,}$/u.test(name));

/** What is typed, and the pieces of which none may be found again. */
export interface Secret {
  typed: string;
  traces: string[];
}

const misspelt = (name: string, at: number): string[] => {
  const n = 1 + (at % (name.length - 2));
  return [name, name.slice(0, n) + name[n + 1] + name[n] + name.slice(n + 2), name.slice(0, n) + name.slice(n - 1)];
};

/** Long enough not to turn up by chance in pixels or in the product's own sentences. */
const name = fc
  .tuple(fc.constantFrom(...NAMES.filter(({ length }) => length >= 7)), fc.nat(), fc.nat(2), fc.nat(2))
  .map(([own, at, spelling, style]) => {
    const spelt = misspelt(own, at)[spelling]!;
    return [spelt, spelt.toUpperCase(), spelt.toLowerCase()][style]!;
  })
  .filter((word) => !DESCRIPTION_WORDS.has(foldedWord(word)));

const person = fc
  .tuple(
    fc.constantFrom('', 'PROF ', 'Pr ', 'Dr A. ', 'Dr. med. ', 'née ', 'Mme ', 'OS', '2'),
    name,
    fc.constantFrom('', 'CT', '3'),
  )
  .map(([before, own, after]): Secret => ({ typed: before + own + after, traces: [own] }));

const digits = (count: number) => fc.stringMatching(new RegExp(`^[1-9]\\d{${count - 1}}$`));
const number = fc
  .tuple(digits(3), digits(2), digits(2), digits(4), digits(4), fc.constantFrom(' ', '.', '-', '/', ''), fc.nat(2))
  .map(([a, b, c, d, e, gap, form]): Secret => {
    const own = form === 2 ? [d, e, b] : [a, b, c];
    return { typed: ['+41 (0)21 ', `021${gap}`, `756${gap}`][form] + own.join(gap), traces: [own.join(gap)] };
  });

const date = fc
  .tuple(fc.integer({ min: 10, max: 28 }), fc.nat(11), fc.integer({ min: 1930, max: 1999 }), fc.nat(6))
  .map(([day, month, year, form]): Secret => {
    const [mm, yy] = [String(month + 1).padStart(2, '0'), String(year).slice(2)];
    const named = new Date(2000, month).toLocaleString(day % 2 ? 'fr' : 'en', { month: 'long' });
    const typed = [
      ...[`${day}.${mm}.${year}`, `${day}.${mm}.${yy}`, `${year}-${mm}-${day}`, `${year}${mm}${day}`],
      ...[`${day}/${mm}/${yy}`, `${day} ${named} ${year}`, `${day}${named.slice(0, 3).toUpperCase()}${yy}`],
    ][form]!;
    return { typed, traces: [typed] };
  });

export const secret: fc.Arbitrary<Secret> = fc.oneof({ weight: 3, arbitrary: person }, number, date);
