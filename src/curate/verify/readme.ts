import { parseCtFolder } from '../../scase/names.js';
import { parseReadme, type ReadmeLine } from '../../scase/old-forms.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import { disagreements, fault, type Fault } from './fault.js';

/** By label, since an old readme and its folder may differ by a hyphen. */
const isAbout = (line: ReadmeLine, folder: string): boolean =>
  parseCtFolder(line.folder)?.label === parseCtFolder(folder)?.label;

function checkLine(path: string, { seriesClass: said, slices }: ReadmeLine, row: SeriesRow): Fault[] {
  const { seriesClass: indexed, adopted } = row;
  return disagreements(path, 'the readme', {
    'slice count': [slices, row.slices],
    anatomy: [said?.anatomy, indexed?.anatomy],
    kernel: [said?.kernel, indexed?.kernel],
    // A line typed by hand may leave the phantoms out.
    'presence of phantoms': [
      adopted && !said?.phantoms ? null : said?.phantoms.toString(),
      indexed?.phantoms.toString(),
    ],
  });
}

/** An old case may lack its readme, or a line of it; what the readme does say has to be true. */
export function checkReadme(bytes: Buffer | null, scase: CaseRow, series: SeriesRow[], onDisk: string[]): Fault[] {
  const path = `${scase.path}/readme.txt`;
  if (!bytes) return series.every(({ adopted }) => adopted) ? [] : [fault('missing', path, 'The case has no readme.')];
  const { head, lines } = parseReadme(bytes);
  const faults = disagreements(path, 'the readme', {
    side: [head?.side, scase.side],
    'pair of initials': [
      head && /^[a-z]+$/i.test(head.initials) ? head.initials.toUpperCase() : null,
      scase.initials.toUpperCase(),
    ],
  });
  for (const row of series) {
    const own = lines.filter((line) => isAbout(line, row.folder));
    const line = own.find(({ slices }) => slices !== null) ?? own[0];
    const folder = `${scase.path}/${row.folder}`;
    if (line) faults.push(...checkLine(folder, line, row));
    else if (!row.adopted) faults.push(fault('disagreement', folder, 'The readme has no line for it.'));
  }
  const folders = [...onDisk, ...series.map(({ folder }) => folder)];
  for (const line of lines.filter((line) => !folders.some((folder) => isAbout(line, folder)))) {
    faults.push(fault('disagreement', path, `It lists ${line.folder}, which is in neither the tree nor the index.`));
  }
  return faults;
}
