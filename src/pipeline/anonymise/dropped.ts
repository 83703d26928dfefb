import { texts } from '../../dicom/dataset.js';
import { keywordOf } from '../../dicom/dcmjs.js';
import { vrOf } from '../../dicom/dictionary.js';
import type { DicomFile } from '../../dicom/read.js';
import { cleanerFor } from './clean-text.js';
import { identifiersOf } from './identifiers.js';
import { LAB_KEEP_LIST } from './keep-list.js';
import { WORD } from './words/known.js';

/** The words of one attribute that the lab profile does not keep. They may be names, so they are for a screen only. */
export interface Dropped {
  attribute: string;
  words: string[];
}

const TEXTS = [...LAB_KEEP_LIST].filter(([tag, rule]) => !rule.only && /^(CS|SH|LO)$/.test(vrOf(tag)));

const wordsIn = (text: string): string[] => text.match(WORD) ?? [];

/** What de-identification takes out of the attributes that it keeps. */
export function droppedFrom(file: DicomFile, keepWords: string[]): Dropped[] {
  const clean = cleanerFor(identifiersOf(file), keepWords);
  return TEXTS.flatMap(([tag, { description }]) => {
    const words = texts(file.dataset, tag).flatMap((text) => {
      const kept = wordsIn(clean(text, description ? 'description' : 'technical'));
      return wordsIn(text).filter((word) => !kept.includes(word));
    });
    return words.length > 0 ? { attribute: keywordOf(tag), words } : [];
  });
}
