import fc from 'fast-check';
import { expect, it } from 'vitest';
import { items, text } from '../../../src/dicom/dataset.js';
import { datasetOf, type Attributes } from '../../../src/dicom/dictionary.js';
import type { DicomFile } from '../../../src/dicom/read.js';
import { Tags } from '../../../src/dicom/tags.js';
import { Syntax } from '../../../src/dicom/uids.js';
import { codeItem } from '../../../src/pipeline/anonymise/codes.js';
import { strictAnonymiser } from '../../../src/pipeline/anonymise/strict.js';

const [WINDOW_EXPLANATION, ANATOMIC_REGION] = [0x00281055, 0x00082218];

function exported(values: Attributes, ipp = '918819', extra: [number, any][] = []) {
  const scase: any = { id: 'P1', ipp, birthDate: '' };
  const file = {
    meta: new Map(),
    dataset: new Map([...datasetOf(values), ...extra]),
    transferSyntax: Syntax.ExplicitLittle,
  };
  return strictAnonymiser({ key: Buffer.alloc(32, 1), scase, label: '1', seriesClass: null })(file as DicomFile);
}

const written = (ms: number) => new Date(ms).toISOString().replace(/[-T:Z]/g, '');
const msOf = (both: string) => Date.parse(both.replace(/^(....)(..)(..)(..)(..)(..\.\d{3})\d*$/, '$1-$2-$3T$4:$5:$6Z'));

it('moves times of day with their dates, and keeps every interval', () => {
  const moment = fc.integer({ min: Date.UTC(2001, 0), max: Date.UTC(2030, 0) });
  fc.assert(
    fc.property(moment, fc.nat(2 * 86_400_000), fc.nat(), (start, later, ipp) => {
      const [study, acquired] = [written(start), written(start + later)];
      const image = exported(
        {
          ...{ StudyDate: study.slice(0, 8), StudyTime: study.slice(8), AcquisitionDateTime: acquired },
          ...{
            AcquisitionDate: acquired.slice(0, 8),
            AcquisitionTime: acquired.slice(8),
            SeriesDate: study.slice(0, 8),
          },
        },
        `${ipp}`,
      );
      const of = (...tags: number[]) => msOf(tags.map((tag) => text(image, tag)).join(''));
      const moved = of(Tags.StudyDate, Tags.StudyTime);
      expect([of(Tags.AcquisitionDate, Tags.AcquisitionTime), of(Tags.AcquisitionDateTime)]).toEqual([
        moved + later,
        moved + later,
      ]);
      expect(text(image, Tags.SeriesDate)).toBe(text(image, Tags.StudyDate));
      const hours = ((start - moved) / 3_600_000) % 24;
      expect([hours >= 1, hours <= 23, start - moved > 365 * 86_400_000]).toEqual([true, true, true]);
    }),
    { seed: 15 },
  );
});

it('moves a time that is cut short, or has no date, and makes up no other', () => {
  const [whole, short] = [exported({ StudyDate: '20240517', StudyTime: '101500' }), exported({ StudyTime: '1015' })];
  expect([text(short, Tags.StudyDate), text(short, Tags.StudyTime)]).toEqual(['', text(whole, Tags.StudyTime)]);
  expect(text(exported({ StudyDate: '20240517' }), Tags.StudyTime)).toBe('');
});

it('gives all files of a study without a time one date', () => {
  const dates = ['000000', '235959'].map((SeriesTime) =>
    text(exported({ StudyDate: '20240517', SeriesTime }), Tags.StudyDate),
  );
  expect(dates[0]).toBe(dates[1]);
});

it('empties a series number that is the IPP', () => {
  const numbers = ['45678', '2'].map((ipp) => text(exported({ SeriesNumber: ipp }, ipp), Tags.SeriesNumber));
  expect(numbers).toEqual(['', '2']);
});

it("keeps no window's explanation, and gives a code its own meaning", () => {
  const region = (value: string): [number, any] => [
    ANATOMIC_REGION,
    { vr: 'SQ', value: [codeItem(value, 'SCT', 'Epaule')] },
  ];
  const window = { WindowCenter: 40, WindowWidth: 400 };
  const image = exported(window, '1', [[WINDOW_EXPLANATION, { vr: 'LO', value: ['BONE'] }], region('16982005')]);
  expect([text(image, Tags.WindowWidth), image.has(WINDOW_EXPLANATION)]).toEqual(['400', false]);
  expect(items(image, ANATOMIC_REGION)).toEqual([codeItem('16982005', 'SCT', 'Shoulder')]);
  expect(exported({}, '1', [region('215550123')]).has(ANATOMIC_REGION)).toBe(false);
});
