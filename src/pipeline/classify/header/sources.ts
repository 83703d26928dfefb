import type { Header } from '../../../dicom/header.js';
import { reading, type Reading } from './reading.js';
import { wordsOf } from './words.js';

/** From the most telling to the least. */
const TITLES = {
  seriesDescription: 'The series description',
  studyDescription: 'The study description',
  protocolName: 'The protocol name',
  bodyPart: 'BodyPartExamined',
};
export type Source = keyof typeof TITLES;

/** What one text says on one topic. */
export interface Mention<T> {
  value: T | null;
  clear: boolean;
  /** Vocabulary terms only. */
  terms: string[];
}
export type Reader<T> = (words: string[], source: Source) => Mention<T> | null;

export interface Statement<T> extends Mention<T> {
  source: Source;
  sentence: string;
  /** It rests on a word that may be the patient's name: it supports nothing, and can only raise a doubt. */
  masked: boolean;
}

/** What each text of the header says on a topic, the most telling first. */
export function statementsOf<T>(header: Header, read: Reader<T>): Statement<T>[] {
  return (Object.keys(TITLES) as Source[]).flatMap((source): Statement<T>[] => {
    const { words, doubted } = wordsOf(header[source], header.patient.name);
    const mention = read(words, source);
    if (mention) {
      const sentence = `${TITLES[source]} says ${mention.terms.join(', ')}${mention.clear ? '' : ', which is only a hint'}.`;
      return [{ ...mention, source, sentence, masked: false }];
    }
    const hidden = read(doubted, source);
    return hidden ? [{ ...hidden, terms: [], source, sentence: `${TITLES[source]} is ambiguous.`, masked: true }] : [];
  });
}

/**
 * Joins the statements; null if there is none. A clear series description outranks the rest. Any other statement
 * stands only if no lesser one `objects` to it, and a hint becomes clear when a clear statement agrees.
 */
export function weigh<T>(
  statements: Statement<T>[],
  objects: (lesser: Statement<T>, value: T | null) => boolean = () => true,
): Reading<T> | null {
  const open = statements.filter(({ masked }) => !masked);
  const [first] = open;
  if (!first) return null;
  const { value } = first;
  const evidence = open.map(({ sentence }) => sentence);
  const differing = open.filter((other) => other.value !== value);

  const doubt = statements.slice(0, statements.indexOf(first)).find((other) => other.value !== value);
  if (doubt) return reading(value, 'hint', doubt.sentence, ...evidence);
  if (first.source === 'seriesDescription' && first.clear) {
    if (differing.length > 0) evidence.push('The series description outranks the others.');
    return reading(value, 'stated', ...evidence);
  }
  if (differing.some((other) => other.clear && objects(other, value))) {
    return reading(value, 'conflict', ...evidence, 'These contradict each other.');
  }
  return reading(value, open.some((other) => other.clear && other.value === value) ? 'stated' : 'hint', ...evidence);
}
