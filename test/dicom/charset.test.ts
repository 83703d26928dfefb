import { expect, it } from 'vitest';
import { items, text, texts } from '../../src/dicom/dataset.js';
import { decodeDataset } from '../../src/dicom/read.js';
import { Tags } from '../../src/dicom/tags.js';
import { Syntax } from '../../src/dicom/uids.js';
import { explicit, item, join } from './bytes.js';

const declaring = (set: string, body: Buffer) =>
  decodeDataset(join(explicit(Tags.SpecificCharacterSet, 'CS', set), body), Syntax.ExplicitLittle);

it.each([
  ['ISO_IR 100', 'M\xfcller^Zo\xe9', 'Müller^Zoé'],
  ['', 'M\xfcller^Zo\xe9', 'Müller^Zoé'],
  ['', 'CR\xc9\xc9^A', 'CRÉÉ^A'],
  ['ISO_IR 192', 'M\xfcller', 'Müller'],
  ['ISO_IR 192', 'M\xc3\xbcller', 'Müller'],
  ['', 'M\xc3\xbcller', 'Müller'],
  ['ISO_IR 100', 'M\xc3\xbcller', 'Müller'],
  ['ISO_IR 101', '\xa3ukasz', 'Łukasz'],
  ['ISO_IR 144', '\xb8\xd2\xd0\xdd', 'Иван'],
  ['ISO 2022 IR 100\\ISO 2022 IR 144', 'Zo\xe9=\x1b-L\xb8\xd2\xd0\xdd', 'Zoé=Иван'],
  ['\\ISO 2022 IR 87', 'Yamada=\x1b$B;3ED\x1b(B^\x1b$BB@O:\x1b(B', 'Yamada=山田^太郎'],
  ['', '\x1b$B$d$^$@\x1b(B', 'やまだ'],
  ['ISO 2022 IR 13\\ISO 2022 IR 87', '\xd4\xcf\xc0\xde=\x1b$B;3ED\x1b(J', 'ﾔﾏﾀﾞ=山田'],
  ['\\ISO 2022 IR 159', '\x1b$(D0!\x1b(B', '丂'],
  ['\\ISO 2022 IR 149', 'Hong=\x1b$)C\xc8\xab^\x1b$)C\xb1\xe6\xb5\xbf', 'Hong=홍^길동'],
  ['GB18030', 'Wang=\xcd\xf5^\xd0\xa1\xb6\xab', 'Wang=王^小东'],
  ['', 'Wang=\xcd\xf5^\xd0\xa1\xb6\xab', 'Wang=王^小东'],
  ['GBK', '\x81\\', '乗'],
])('with "%s" declared, reads %j as %s', (set, bytes, name) => {
  expect(texts(declaring(set, explicit(Tags.PatientName, 'PN', bytes)), Tags.PatientName)).toEqual([name]);
});

it('hands the character set down to items', () => {
  const dataset = declaring(
    'ISO_IR 101',
    explicit(Tags.SourceImageSequence, 'SQ', item(explicit(Tags.CodeMeaning, 'LO', '\xa3a'))),
  );
  expect(text(items(dataset, Tags.SourceImageSequence)[0]!, Tags.CodeMeaning)).toBe('Ła');
});
