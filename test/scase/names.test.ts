import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { initialsOf } from '../../src/scase/initials.js';
import { ippKey, sameIpp } from '../../src/scase/ipp.js';
import { SEEDED } from './facts.js';
import * as names from '../../src/scase/names.js';

const P555 = { id: 'P555', ipp: '918819', initials: 'MD' };

describe('IPP', () => {
  it('ignores padding, and leading zeros only in numbers', () => {
    expect([' 00123 ', '000', '0A1', ' '].map(ippKey)).toEqual(['123', '0', '0A1', '']);
    expect(sameIpp('0123', '123')).toBe(true);
    expect(sameIpp('0A1', 'A1')).toBe(false);
    expect(sameIpp('90071992547409931', '90071992547409932')).toBe(false);
  });
});

describe('initials', () => {
  it.each([
    ['Martin^Denise^Anne', 'MD'],
    ['éluard^ångel', 'EA'],
    ['Øster^Łucja', 'OL'],
    ["'t Hart^ jan", 'TJ'],
    ['Solo', 'SX'],
    ['^Anne', 'XA'],
    ['Иванов^Иван', 'XX'],
    ['=山田^太郎=Yamada^Taro', 'YT'],
    ['', 'XX'],
  ])('of %s are %s', (name, initials) => expect(initialsOf(name)).toBe(initials));

  it('are always two capitals', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (name) => /^[A-Z]{2}$/.test(initialsOf(name))),
      SEEDED,
    );
  });
});

describe('names', () => {
  it('places a case by its hundreds and tens', () => {
    const paths = ['P555', 'P13', 'P7', 'N1234'].map((id) => names.casePath({ id, ipp: '01' }));
    expect(paths).toEqual(['P/5/5/P555-01', 'P/0/1/P13-01', 'P/0/0/P7-01', 'N/12/3/N1234-01']);
    expect(() => names.casePath({ id: '../P5', ipp: '1' })).toThrow(/SCase ID/);
  });

  it('names files and patients by kernel', () => {
    expect(names.sliceFileName(P555, 'sharp', 1)).toBe('P555-918819_MD-bone.0001.dcm');
    expect(names.sliceFileName(P555, 'smooth', 12345)).toBe('P555-918819_MD-soft.12345.dcm');
    expect(names.sliceFileName(P555, null, 42)).toBe('P555-918819_MD.0042.dcm');
    expect(names.filedPatientName(P555, 'sharp')).toBe('P555_918819^MD_bone');
    expect(names.filedPatientName({ ...P555, ipp: 'a^b=c\\d' }, null)).toBe('P555_a_b_c_d^MD');
  });

  it.each(['-1', '-p21', '-x11', '-px11', '-xxx', '-pxxx', 'x11', 'px11', 'xxx', 'pxxx'])('reads label %s', (end) => {
    const label = end.replace('-', '');
    expect(names.parseCtFolder(`CT-P12-45-67${end}`)).toEqual({ id: 'P12', ipp: '45-67', label });
  });

  it('reads nothing into other names', () => {
    for (const name of ['P', 'P05', 'X5', 'P5 ']) expect(names.parseCaseId(name)).toBeNull();
    for (const name of ['pending', 'P5', 'P5-', 'CT-P5-1-1']) expect(names.parseCaseFolder(name)).toBeNull();
    for (const name of ['amira', 'CT-P5-123', 'CT-P5-123-1 copy']) expect(names.parseCtFolder(name)).toBeNull();
  });

  it('gives safe names that read back, for any IPP', () => {
    const awkward = fc.string({ unit: fc.constantFrom(...'./\\^=-\0\n p1xé😀'), maxLength: 400, size: 'max' });
    const ipps = fc.oneof(awkward, fc.string({ unit: 'binary' })).filter((ipp) => ipp.trim() !== '');
    const property = fc.property(ipps, fc.integer({ min: 1, max: 99999 }), (ipp, n) => {
      const scase = { id: names.caseId('N', n), ipp, initials: 'MD' };
      const [, , , folder = '', ...deeper] = names.casePath(scase).split('/');
      const ct = names.ctFolderName(scase, 'p21');
      expect(deeper).toEqual([]);
      for (const name of [folder, ct, names.sliceFileName(scase, 'sharp', 1)])
        expect(name).toMatch(/^\w[\w.-]{1,120}$/);
      expect(names.parseCaseFolder(folder)?.id).toBe(scase.id);
      expect(names.parseCtFolder(ct)).toEqual({ ...names.parseCaseFolder(folder), label: 'p21' });
      const patientName = names.filedPatientName(scase, 'smooth');
      expect(patientName).toMatch(/^N\d+_[\w.-]+\^MD_soft$/);
      expect(patientName.length).toBeLessThanOrEqual(64);
    });
    fc.assert(property, SEEDED);
  });
});
