// How much the vocabulary keeps: of real descriptions, and of names.
import path from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { texts } from '../../../src/dicom/dataset.js';
import { readDicom } from '../../../src/dicom/read.js';
import { Tags } from '../../../src/dicom/tags.js';
import { cleanDescription, cleanerFor, withoutIdentifiers } from '../../../src/pipeline/anonymise/clean-text.js';
import { identifiersOf, NOBODY } from '../../../src/pipeline/anonymise/identifiers.js';
import { describeWith, SHARED } from '../../support/needs.js';
import { filesUnder } from '../../support/site.js';
import { NAMES, secret } from '../../support/strangers.js';

it('keeps under 1 in 200 of the names in four languages, where no header names them', () => {
  const kept = NAMES.filter((name) => cleanDescription(`Epaule ${name}`, NOBODY) !== 'Epaule');
  console.log(`${kept.length} of ${NAMES.length} names are known words too.`);
  expect(kept.length / NAMES.length).toBeLessThan(0.005);
});

it.each([
  'COUDES kontralateral',
  'ArthroTDM avec fantômes',
  'Prothesenplanung Schultertep',
  'politrauma gomiti',
  'Luxation antéro-inférieure récidivante',
  'Spalla dx finestra ossea ricostruzioni',
  'Epaule 67 ans',
])('keeps "%s"', (text) => expect(cleanDescription(text, NOBODY)).toBe(text));

describe.each(['description', 'technical'] as const)('%s text', (kind) => {
  const clean = (text: string) => cleanerFor(NOBODY)(text, kind);

  it('loses every letter and digit of a stranger, and nothing around it', () => {
    fc.assert(
      fc.property(secret, fc.constantFrom(' ', '_', ' - ', ', ', '^'), ({ typed }, gap) => {
        expect(clean(['Shoulder', typed, 'BONE'].join(gap)).match(/[\p{L}\d]+/gu)).toEqual(['Shoulder', 'BONE']);
      }),
      { seed: 15, numRuns: 3000 },
    );
  });

  it.each([
    '61.03.12',
    '91.88.19',
    '12x03x61',
    'J.P.',
    '97 ans',
    '97yo',
    '101Y',
    'SW1A 1AA',
    'Miss Head',
    'Dr de la Côte',
  ])('loses %s', (typed) => {
    expect(clean(`Shoulder ${typed}`)).toBe('Shoulder');
  });

  it('is left alone the second time', () => {
    const text = fc.array(fc.oneof(fc.string(), fc.constantFrom('Dr', '12', 'OS', 'D.', '1.25', 'mm', '(', ')')));
    fc.assert(
      fc.property(text, (words) => void expect(clean(clean(words.join(' ')))).toBe(clean(words.join(' ')))),
      { seed: 15, numRuns: 500 },
    );
  });
});

it.each([
  ...['GE MEDICAL SYSTEMS', 'Siemens Healthineers', 'CMS, Inc.', 'Aquilion ONE', 'iCT 256', 'HiSpeed CT/i', 'uCT 780'],
  ...['LightSpeed16', 'SOMATOM Definition AS+', 'SOMATOM go.Top', 'SOMATOM X.cite', 'syngo CT 2006A', 'syngo CT VB20A'],
  ...['07MWHL36.4', 'dm09_hl2sp1.23', 'sles_hde.132', '4.34.02', 'V4.51ER014', 'CT_SOM5 SPI', 'Z MODULATION'],
  ...[
    'EFF_ATOMIC_NUM',
    'MAT_VALUE_BASED',
    'ELECTRON_DENSITY',
    'Z_EFF',
    'HU_MOD',
    '100ug/cm3',
    '10^23/ml',
    'ml/100g/min',
  ],
  ...['B19f', 'Br60d', 'I70h', 'FC08', 'FC30-H', 'YB', 'B', 'BONEPLUS', 'IMR1,SharpPlus', 'B_VSHARP_C', 'WEDGE_3'],
])("keeps the maker's term %s", (term) => {
  expect(cleanerFor(NOBODY)(term, 'technical')).toBe(term);
});

describeWith(['real CT'], 'of the real headers', () => {
  const kept = { description: new Map<string, string>(), technical: new Map<string, string>() };
  /** Publishers have put their number for the patient in some descriptions, and that has to go. */
  const identifying = new Set<string>();
  const TAGS = {
    description: [Tags.StudyDescription, Tags.SeriesDescription, 0x00281055, 0x00201040],
    technical: [Tags.Manufacturer, 0x00081090, 0x00181020, 0x00181210, 0x00181160, Tags.ImageType, 0x00180022],
  };

  beforeAll(async () => {
    for (const root of ['ct', 'cases/ct'].map((folder) => path.join(SHARED, folder))) {
      for (const name of filesUnder(root).filter((name) => !/\.(md|json|i16)$/.test(name))) {
        const file = await readDicom(path.join(root, name));
        const identifiers = identifiersOf(file);
        for (const kind of ['description', 'technical'] as const) {
          for (const text of TAGS[kind].flatMap((tag) => texts(file.dataset, tag))) {
            kept[kind].set(text, cleanerFor(identifiers)(text, kind));
            if (withoutIdentifiers(text, identifiers) !== text) identifying.add(text);
          }
        }
      }
    }
  });

  it.each(['description', 'technical'] as const)('nine words in ten of %s text are kept', (kind) => {
    const count = (texts: string[]) => texts.join(' ').match(/\p{L}{2,}/gu)!.length;
    const wordsOf = (sources: string[]) =>
      [count(sources.map((text) => kept[kind].get(text)!)), count(sources)] as const;
    const all = [...kept[kind].keys()];
    const [some, of] = wordsOf(all.filter((text) => !identifying.has(text)));
    console.log(
      `Of ${kind} text, ${wordsOf(all).join(' of ')} words are kept, and ${some} of ${of} where it names no one.`,
    );
    expect(some / of).toBeGreaterThan(0.9);
  });
});
