import { expect, it } from 'vitest';
import { initialsInFileName, parseCaseFolder, parseCtFolder } from '../../src/scase/names.js';
import { classOfLabel, parseReadme } from '../../src/scase/old-forms.js';
import { noteIn, withoutLine, withSliceCount } from '../../src/scase/readme.js';
import { wishOfPath } from '../../src/scase/source-path.js';
import { fuzz } from './mutate.js';

const FOLDER = 'CT-P555-918819-1';
const README = `P555-918819 (MD) Right\r\n\r\n${FOLDER} shoulder sharp 0.35 mm 300 slices épaule\r\nCT-P555-918819-p11 other 1 mm 40 slices\r\n`;

it('reads and edits any readme', () => {
  const utf16 = () => Buffer.from(`\ufeff${README}`, 'utf16le');
  return fuzz([Buffer.from(README), Buffer.from(README, 'latin1'), utf16(), utf16().swap16()], (bytes) => {
    for (const line of parseReadme(bytes).lines) {
      classOfLabel(parseCtFolder(line.folder)!.label, line);
      noteIn(bytes, line.folder);
    }
    withSliceCount(bytes, FOLDER, 7);
    expect(withoutLine(bytes, FOLDER).length).toBeLessThanOrEqual(bytes.length);
  });
});

it('reads any folder or file name, and invents no part of it', () => {
  const names = [FOLDER, 'CT-N7-12-34px11', 'P555-918819', 'P555-918819_MD-bone.0001.dcm', 'normal/left/N12-345'];
  return fuzz(
    names.map((name) => Buffer.from(name)),
    (bytes) => {
      const name = bytes.toString();
      const [scase, ct] = [parseCaseFolder(name), parseCtFolder(name)];
      if (scase) expect(`${scase.id}-${scase.ipp}`).toBe(name);
      if (ct) expect(['-', ''].map((hyphen) => `CT-${ct.id}-${ct.ipp}${hyphen}${ct.label}`)).toContain(name);
      classOfLabel(ct?.label ?? name);
      initialsInFileName(name);
      wishOfPath(name.split('/'));
    },
  );
});
