import type { Header } from '../../../dicom/header.js';
import type { Side } from '../../../scase/types.js';
import { reading, type Reading } from './reading.js';
import { statementsOf, weigh, type Mention } from './sources.js';
import { findFillers, findKernelWords, findRegions, findSides, findSurgery } from './vocabulary.js';
import { termsOf, type Match } from './words.js';

const LATERALITY = new Map<string, Side>([
  ['L', 'left'],
  ['R', 'right'],
  ['B', 'both'],
]);
/** A thickness, a count or a kernel's name. */
const FIGURE = /\d/;

const covers = (matches: Match<unknown>[], index: number): boolean =>
  matches.some(({ start, end }) => start <= index && index < end);

function mentionIn(words: string[]): Mention<Side> | null {
  const regions = findRegions(words).filter(({ meaning }) => meaning !== 'noise');
  const joints = regions.filter(({ meaning }) => meaning === 'shoulder' || meaning === 'nearShoulder');
  // The side of a knee says nothing of a shoulder.
  if (joints.length === 0 && regions.length > 0) return null;

  const found = findSides(words).filter(({ meaning }) => meaning !== 'noise');
  const fillers = findFillers(words);
  const known = [...found, ...joints, ...fillers, ...findKernelWords(words), ...findSurgery(words)];
  const allKnown = (from: number, to: number): boolean =>
    words.slice(from, to).every((word, offset) => FIGURE.test(word) || covers(known, from + offset));
  const isTied = ({ meaning, term, start, end }: Match<string>): boolean => {
    if (!meaning.startsWith('short')) return true;
    if (term === 'DR' && !allKnown(end, end + 1)) return false; // a doctor
    if (joints.length === 0) return allKnown(0, words.length);
    return joints.some((joint) => joint.start === end || (joint.end <= start && allKnown(joint.end, start)));
  };

  const sides = found.filter(({ meaning }) => /left|right/i.test(meaning));
  const tied = sides.filter(isTied);
  const loose = sides.filter(({ term, start }) => term !== 'DR' && joints.some((joint) => joint.end <= start));
  const named = tied.length > 0 ? tied : loose;
  const having = (meaning: string): Match<string>[] => found.filter((match) => match.meaning === meaning);
  const [left, right] = [/left/i, /right/i].map((side) => named.some(({ meaning }) => side.test(meaning)));

  if (left && right) {
    // Only a plain list names both shoulders; in EPAULE D PTE G the second side is another matter.
    const links = [...named, ...joints, ...fillers.filter(({ meaning }) => meaning === 'link')];
    const [from, to] = [named[0]!.start, named.at(-1)!.end];
    const listed = words.slice(from, to).every((_, offset) => covers(links, from + offset));
    return {
      value: 'both',
      clear: listed && tied.length > 0 && regions.length === joints.length,
      terms: termsOf(named),
    };
  }
  if (left || right) return { value: left ? 'left' : 'right', clear: tied.length > 0, terms: termsOf(named) };
  if (having('both').length > 0) return { value: 'both', clear: true, terms: termsOf(having('both')) };
  if (having('opposite').length > 0) return { value: null, clear: false, terms: termsOf(having('opposite')) };
  return having('plural').length > 0 ? { value: 'both', clear: false, terms: termsOf(having('plural')) } : null;
}

/** The side that the laterality attribute and the descriptions give to a shoulder. */
export function readSide(header: Header): Reading<Side> {
  const statements = statementsOf(header, mentionIn);
  // A study or protocol for both shoulders agrees with a series of either.
  const isGeneral = ({ source, value }: (typeof statements)[number]): boolean =>
    value === 'both' && source !== 'seriesDescription';
  const code = header.laterality.toUpperCase();
  const attribute = LATERALITY.get(code);
  if (!attribute) {
    const described = weigh(statements, (lesser) => !isGeneral(lesser));
    return described ?? reading<Side>(null, 'silent', 'The header names no side.');
  }

  const sentence = `The laterality attribute says ${code}.`;
  const described = weigh(statements.filter((statement) => !isGeneral(statement)));
  if (!described) return reading(attribute, 'stated', sentence);
  if (described.value !== null && described.value !== attribute) {
    return reading(attribute, 'conflict', sentence, ...described.evidence, 'The attribute contradicts the text.');
  }
  const strength = described.strength === 'conflict' && described.value !== null ? 'conflict' : 'stated';
  return reading(attribute, strength, sentence, ...described.evidence);
}
