import { isTrue, type Attributes, type Parts } from './parts.js';

export interface Style {
  /** The code of the number format, such as `0000000`. */
  format: string;
  isStruck: boolean;
}

export interface Styles {
  ofCells: Style[];
  /** Whether each conditional format strikes its cells through. */
  conditionalStrikes: boolean[];
}

/** Of the formats that a workbook names by number only, the dates are all that change a cell's meaning. */
function builtInFormat(id: number): string {
  if (id === 17) return 'mmm-yy';
  return [14, 15, 16, 22].includes(id) || (id >= 27 && id <= 31) || (id >= 50 && id <= 58) ? 'yyyy-mm-dd' : 'General';
}

export const strikes = (name: string, { val = '1' }: Attributes): boolean => name === 'strike' && isTrue(val);

export async function readStyles(parts: Parts, part: string | undefined): Promise<Styles> {
  const styles: Styles = { ofCells: [], conditionalStrikes: [] };
  const [formats, struckFonts] = [new Map<string, string>(), [] as boolean[]];
  let section = '';
  if (part === undefined) return styles;
  await parts.visit(part, {
    open(name, attributes) {
      const { numFmtId = '0', fontId = '0', formatCode = '' } = attributes;
      if (['numFmts', 'fonts', 'cellXfs', 'dxfs'].includes(name)) section = name;
      else if (section === 'numFmts' && name === 'numFmt') formats.set(numFmtId, formatCode);
      else if (section === 'cellXfs' && name === 'xf') {
        const format = formats.get(numFmtId) ?? builtInFormat(Number(numFmtId));
        styles.ofCells.push({ format, isStruck: struckFonts[Number(fontId)] ?? false });
      } else if (section === 'fonts' || section === 'dxfs') {
        const list = section === 'fonts' ? struckFonts : styles.conditionalStrikes;
        if (name === (section === 'fonts' ? 'font' : 'dxf')) list.push(false);
        if (strikes(name, attributes)) list[list.length - 1] = true;
      }
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return styles;
}
