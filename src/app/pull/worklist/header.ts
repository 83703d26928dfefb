import { plainWords } from '../../../scase/cells.js';
import { filledCells, ListFault, type Row } from './row.js';

/** The names of each column, with the surest first. Where two columns answer to a topic, the surer name wins. */
const NAMES = {
  ipp: [
    /^((n|no|nr|num|numero|anonymity) (d )?)?ipps?( (du )?patient)?$|^patient ipp$/,
    /^((n|no|nr|num|numero) (d )?)?(ipp|nip)( (?!de |des |du |a )[a-z]+){0,2}$/,
    /^(patient(en)? ?(id|number|no|nr)|(id|identifiant|n|no|numero)( de| du)? patient|pid|mrn)$/,
  ],
  side: [
    /^(shoulder )?side$|^(cote( opere| epaule)?|lateralite|laterality|epaule|shoulder)$/,
    /^(cote|epaule) (atteinte?|operee|concernee?|pathologique|lesee?|etudiee?|d interet|de l epaule)$/,
    /^(affected|operated|injured|index) (side|shoulder)$|^side of interest$|^seite$/,
  ],
  group: [/^groupe?$/, /^groupe (d |de l )?etude$|^(study|patient) group$|^gruppe$/],
  date: [
    /^((ct|study|scan|exam) )?dates?$|^date( d| de| du| de l)? (ct|examen|scanner|etude)$/,
    /^date( d| de| du| de l| of)? (ct|examen|exam|scanner|scan|tdm)( (pre|post) ?op[a-z]*)?$/,
    /^((pre|post) ?op )(ct|scan) date$|^(ct |untersuchungs)?datum$/,
  ],
  study: [/^(study ?(instance ?)?uid|uid( de l)? etude)$/],
  note: [/^(note|remarque|commentaire|comment|remark)s?$/],
};
const LONGEST_NAME = 80;

export type Topic = keyof typeof NAMES;
export type Cells = Partial<Record<Topic, string>>;

const wordsOf = (cell: string): string => (cell.length > LONGEST_NAME ? '' : plainWords(cell.replace(/\(.*\)/, '')));

/** A row that begins with a patient's number is none, whatever its note says. */
export const isHeader = ({ cells }: Row): boolean =>
  !/^\d{5,}$/.test(cells.find(Boolean) ?? '') &&
  cells.some((cell) => /ip|pat|pid|mrn/i.test(cell) && NAMES.ipp.some((name) => name.test(wordsOf(cell))));

/** The topic of each column that is used. */
export function topicsOf({ cells, line }: Row): (Topic | undefined)[] {
  const words = cells.map(wordsOf);
  const topics: (Topic | undefined)[] = cells.map(() => undefined);
  for (const topic of Object.keys(NAMES) as Topic[]) {
    const name = NAMES[topic].find((one) => words.some((text) => one.test(text)));
    const columns = words.flatMap((text, column) => (name?.test(text) ? column : []));
    if (columns.length > 1 && topic !== 'note')
      throw new ListFault(`has two ${topic} columns, in line ${line}. Rename or delete one.`);
    for (const column of columns) topics[column] = topic;
  }
  return topics;
}

/** A header that comes again, as on each printed page, has to name the same columns. `IPP exclus` begins another list. */
export function checkRepeated(header: Row, again: Row): void {
  const layout = (row: Row): string =>
    topicsOf(row)
      .map((topic, column) => (topic === 'ipp' ? plainWords(row.cells[column]!) : topic))
      .join()
      .replace(/,+$/, '');
  if (layout(header) !== layout(again))
    throw new ListFault(
      `has a second header with other columns in line ${again.line} (${filledCells(again).join(', ')}). Give each table a file of its own.`,
    );
}

export function cellsByHeader(topics: (Topic | undefined)[], { cells: row }: Row): Cells {
  if (row.slice(topics.length).some(Boolean))
    throw new Error(
      'The row has more cells than the header. Name each column, and put text that holds the separator in quotes.',
    );
  const cells: Cells = {};
  topics.forEach((topic, index) => {
    if (topic) cells[topic] = [cells[topic], row[index]].filter(Boolean).join('; ');
  });
  return cells;
}
