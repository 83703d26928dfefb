import { groupBy } from '../../common/lists.js';
import { isMarked, rounded, type Entry } from './entry.js';
import { markup, type Markup } from './markup.js';

const [WIDTH, HEIGHT, LEFT, BOTTOM, MARGIN] = [400, 280, 46, 38, 14];
const [BAR_PITCH, BAR_LEFT, MAX_BARS, NAME_LENGTH] = [20, 110, 14, 15];
const TICKS_MM = [0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20, 50];

/** Logarithmic, so that half and double lie equally far from the usual. */
function axisOf(values: number[], from: number, to: number): { at: (mm: number) => number; ticks: number[] } {
  const [low, high] = [Math.min(...values) / 1.3, Math.max(...values) * 1.3];
  return {
    at: (mm) => Math.round(from + ((to - from) * Math.log(mm / low)) / Math.log(high / low)),
    ticks: TICKS_MM.filter((mm) => mm >= low && mm <= high),
  };
}

export function spacingPlot(volumes: Entry[]): Markup {
  const points = volumes
    .map((entry) => ({ entry, pixel: entry.geometry!.pixelSpacing[0], step: entry.geometry!.stepMm }))
    .filter(({ step }) => step > 0);
  const x = axisOf(
    points.map(({ pixel }) => pixel),
    LEFT,
    WIDTH - MARGIN,
  );
  const y = axisOf(
    points.map(({ step }) => step),
    HEIGHT - BOTTOM,
    MARGIN,
  );
  const dots = [...groupBy(points, ({ pixel, step }) => `${x.at(pixel)} ${y.at(step)}`).values()].map((group) => {
    const { pixel, step, entry } = group[0];
    const odd = group
      .filter(({ entry }) => isMarked(entry, 'spacing') || isMarked(entry, 'uneven'))
      .map(({ entry }) => entry.number);
    const name = odd.length > 0 ? `#${odd[0]}${odd.length > 1 ? ` +${odd.length - 1}` : ''}` : '';
    const radius = Math.min(12, 3 + Math.sqrt(group.length));
    return markup`<a href="#s${odd[0] ?? entry.number}" class="${name ? 'odd' : 'usual'}"><circle cx="${x.at(pixel)}" cy="${y.at(step)}" r="${radius}"><title>${group.length} series: pixels of ${rounded(pixel)} mm, steps of ${step} mm</title></circle><text x="${x.at(pixel)}" y="${y.at(step) - radius - 3}" text-anchor="middle">${name}</text></a>`;
  });
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="Slice step against pixel size">
${x.ticks.map((mm) => markup`<path d="M${x.at(mm)} ${MARGIN}V${HEIGHT - BOTTOM}"/><text x="${x.at(mm)}" y="${HEIGHT - BOTTOM + 14}" text-anchor="middle">${mm}</text>`)}
${y.ticks.map((mm) => markup`<path d="M${LEFT} ${y.at(mm)}H${WIDTH - MARGIN}"/><text x="${LEFT - 5}" y="${y.at(mm) + 4}" text-anchor="end">${mm}</text>`)}
<text x="${WIDTH / 2}" y="${HEIGHT - 4}" text-anchor="middle">pixel size, mm</text>
<text transform="translate(11 ${HEIGHT / 2}) rotate(-90)" text-anchor="middle">slice step, mm</text>${dots}</svg>`;
}

/** The commonest first. Where there are too many bars, the odd ones stay and the rest are summed up. */
export function countPlot(
  volumes: Entry[],
  nameOf: (entry: Entry) => string,
  isOdd: (entry: Entry) => boolean,
): Markup {
  const all = [...groupBy(volumes, nameOf)].sort(([, a], [, b]) => b.length - a.length);
  const bars = all.filter(
    ([, group], index) => index < MAX_BARS - 1 || all.length === MAX_BARS || group.some(isOdd),
  ) as [string, Entry[]][];
  const rest = all.filter((bar) => !bars.includes(bar));
  if (rest.length > 0) bars.push([`${rest.length} others`, rest.flatMap(([, group]) => group)]);
  const unit = (WIDTH - BAR_LEFT - 90) / Math.max(...bars.map(([, group]) => group.length));
  const rows = bars.map(([name, group], index) => {
    const odd = group.filter(isOdd).map(({ number }) => `#${number}`);
    const [top, length] = [index * BAR_PITCH, Math.max(2, Math.round(group.length * unit))];
    return markup`<g class="${odd.length > 0 ? 'odd' : 'usual'}"><title>${name}</title><text x="${BAR_LEFT - 6}" y="${top + 13}" text-anchor="end">${name.length > NAME_LENGTH ? `${name.slice(0, NAME_LENGTH - 1)}…` : name}</text><rect x="${BAR_LEFT}" y="${top + 2}" width="${length}" height="14" rx="2"/><text x="${BAR_LEFT + length + 5}" y="${top + 13}">${group.length}${odd.length > 0 && odd.length <= 2 ? ` (${odd.join(', ')})` : ''}</text></g>`;
  });
  return markup`<svg viewBox="0 0 ${WIDTH} ${Math.max(HEIGHT, bars.length * BAR_PITCH)}" role="img" aria-label="Numbers of series">${rows}</svg>`;
}
