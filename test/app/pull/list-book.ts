import { strToU8, zipSync } from 'fflate';

export interface TestSheet {
  name?: string;
  state?: 'hidden' | 'veryHidden';
  /** All that stands within `worksheet`. */
  xml: string;
}

/** The numbers of the cell styles that `bookOf` defines. */
export const STYLE = { struck: 1, notStruck: 2, zeros: 3, date: 4, month: 5 };

const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000000"/></numFmts>
<fonts><font/><font><strike/></font><font><strike val="false"/></font></fonts>
<cellStyleXfs><xf fontId="1"/></cellStyleXfs>
<cellXfs><xf/><xf fontId="1"/><xf fontId="2"/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="17"/></cellXfs>
<dxfs><dxf><font><b/></font></dxf><dxf><font><strike/></font></dxf></dxfs></styleSheet>`;

export const cell = (value: string | number, style = 0): string =>
  typeof value === 'number'
    ? `<c s="${style}"><v>${value}</v></c>`
    : `<c s="${style}" t="inlineStr"><is><t>${value}</t></is></c>`;

/** A value that begins with `<` is a cell's XML. */
export const row = (values: (string | number)[], attributes = ''): string =>
  `<row ${attributes}>${values.map((value) => (String(value).startsWith('<') ? value : cell(value))).join('')}</row>`;

export const data = (...rows: string[]): string => `<sheetData>${rows.join('')}</sheetData>`;

const relations = (targets: [type: string, target: string][]): string =>
  `<Relationships>${targets.map(([type, target], id) => `<Relationship Id="r${id}" Type="x/${type}" Target="${target}"/>`).join('')}</Relationships>`;

export function bookOf(sheets: TestSheet[], { strings = '', settings = '' } = {}): Buffer {
  const tabs = sheets.map(
    ({ name = 'List', state = 'visible' }, id) => `<sheet name="${name}" state="${state}" r:id="r${id}"/>`,
  );
  const parts: Record<string, string> = {
    '_rels/.rels': relations([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook><workbookPr ${settings}/><sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations([
      ...sheets.map((_, id): [string, string] => ['worksheet', `/xl/sheet${id}.xml`]),
      ['styles', 'styles.xml'],
      ['sharedStrings', 'strings.xml'],
    ]),
    'xl/styles.xml': STYLES,
    'xl/strings.xml': `<sst>${strings}</sst>`,
    ...Object.fromEntries(sheets.map(({ xml }, id) => [`xl/sheet${id}.xml`, `<worksheet>${xml}</worksheet>`])),
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))));
}
