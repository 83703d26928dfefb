import { expect, it } from 'vitest';
import { shifted } from '../../../src/store/workbook/xlsx/formula-text.js';

it.each([
  ['DATEDIF(E2,H2,"Y")', 'DATEDIF(E5,H5,"Y")'],
  ['SUM($I$2:I2)+I$1+$I2', 'SUM($I$2:I5)+I$1+$I5'],
  ['A2&"A2 ""B2"" C2"&D2', 'A5&"A2 ""B2"" C2"&D5'],
  ['LOG10(A2)*1E5+1.5E+3+ATAN2(1,2)', 'LOG10(A5)*1E5+1.5E+3+ATAN2(1,2)'],
  ["'Q1 ''A2'''!B2+Résumé!B2+[1]Data1!B2", "'Q1 ''A2'''!B5+Résumé!B5+[1]Data1!B5"],
  ['COUNTA(A:A,2:2,$3:$3)', 'COUNTA(A:A,5:5,$3:$3)'],
  ["Cas[[#This Row],[T1]]+Cas[T2 '[mm']]+T3", "Cas[[#This Row],[T1]]+Cas[T2 '[mm']]+T6"],
  ['dose_T1+T1_dose+ÂB2+A2:Other!A3', 'dose_T1+T1_dose+ÂB2+A5:Other!A6'],
])('copies %s three rows down', (formula, expected) => {
  expect(shifted(formula, 3)).toBe(expected);
});

it('copies a formula to the right', () => {
  expect(shifted('Z1+$Z1+SUM(A:B)', 0, 1)).toBe('AA1+$Z1+SUM(B:C)');
});
