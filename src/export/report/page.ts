import { isMarked, rounded, type Entry, type Unreadable } from './entry.js';
import { markup, type Markup } from './markup.js';
import { volumesOf } from './oddities.js';
import { countPlot, spacingPlot } from './plots.js';

const STYLE = markup`
body{font:14px/1.4 system-ui,sans-serif;color:#1d2530;background:#f5f6f8;max-width:1400px;margin:auto;padding:8px 24px 32px}
h1{margin-bottom:4px}h2{font-size:17px;margin:24px 0 8px}h3{font-size:14px;margin:0 0 8px}p{margin:0}
.plots,.sheet{display:grid;gap:12px;grid-template-columns:repeat(auto-fill,minmax(190px,1fr))}
.plots{grid-template-columns:repeat(auto-fit,minmax(280px,1fr));margin-top:16px}
figure{margin:0;padding:8px;background:#fff;border:2px solid #e1e4ea;border-radius:8px;break-inside:avoid;overflow-wrap:anywhere}
figure.odd{border-color:#c2410c}figure:target{outline:4px solid #2563eb}figcaption{font-size:12px}
img,.blank{display:grid;place-content:center;width:100%;aspect-ratio:1;object-fit:contain;background:#000;color:#aab;margin-bottom:6px}
.mark{color:#c2410c;font-weight:600}.quiet{color:#5b6675}
svg{font-size:11px;fill:#465060}svg path{stroke:#e1e4ea}
.usual circle,.usual rect{fill:#4778b8;opacity:.75}svg .odd{fill:#c2410c;font-weight:700}
table{border-collapse:collapse;background:#fff;width:100%}td{padding:4px 10px;border:1px solid #e1e4ea;overflow-wrap:anywhere}`;

function card(entry: Entry): Markup {
  const { number, picture, geometry, range, marks } = entry;
  const sizes = geometry ? [geometry.pixelSpacing[1], geometry.pixelSpacing[0], geometry.stepMm].filter(Boolean) : [];
  const facts = [
    entry.description,
    [entry.scanner, entry.kernel].filter(Boolean).join(', '),
    `${entry.columns} × ${entry.rows} × ${entry.images}`,
    sizes.length > 0 ? `${sizes.map(rounded).join(' × ')} mm` : '',
    range ? `${range[0]} to ${range[1]} ${entry.unit}`.trim() : '',
  ];
  const image = picture
    ? markup`<img alt="Series ${number}" src="data:image/png;base64,${Buffer.from(picture).toString('base64')}">`
    : markup`<div class="blank">no picture</div>`;
  return markup`<figure id="s${number}" class="${marks.length > 0 ? 'odd' : ''}">${image}<figcaption><b>#${number} ${entry.source}</b>
<p>${entry.setAside ?? [entry.label, entry.className].filter(Boolean).join(': ')}</p>${marks.map(({ text }) => markup`<p class="mark">${text}</p>`)}
${facts.map((fact) => markup`<p class="quiet">${fact}</p>`)}</figcaption></figure>\n`;
}

function plots(volumes: Entry[]): Markup {
  return markup`<div class="plots"><figure><h3>Spacing</h3>${spacingPlot(volumes)}</figure>
<figure><h3>Kernels</h3>${countPlot(
    volumes,
    ({ kernel }) => kernel || 'none',
    (entry) => isMarked(entry, 'kernel'),
  )}</figure>
<figure><h3>Labels</h3>${countPlot(
    volumes,
    ({ label }) => label || 'in doubt',
    ({ label }) => !label,
  )}</figure></div>`;
}

const sheet = (title: string, entries: Entry[]): Markup | '' =>
  entries.length > 0 ? markup`<h2>${title} (${entries.length})</h2><div class="sheet">${entries.map(card)}</div>` : '';

const list = (title: string, rows: Markup[]): Markup | '' =>
  rows.length > 0 ? markup`<h2>${title} (${rows.length})</h2><table>${rows}</table>` : '';

/** One file that needs no other, and runs nothing. */
export function pageOf(entries: Entry[], unreadable: Unreadable[]): string {
  const volumes = volumesOf(entries);
  const [odd, usual] = [
    volumes.filter(({ marks }) => marks.length > 0),
    volumes.filter(({ marks }) => marks.length === 0),
  ];
  const others = entries.filter((entry) => !volumes.includes(entry));
  const row = ({ number, source, description, images, setAside, marks }: Entry): Markup =>
    markup`<tr id="s${number}"><td>#${number} ${source}<td>${description}<td>${images} image(s)<td>${setAside ?? ''} <span class="mark">${marks.map(({ text }) => text).join(' ')}</span>`;
  return markup`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>CT report</title><style>${STYLE}</style><h1>CT report</h1>
<p>${entries.length} series, of which ${volumes.length} are CT volumes. <span class="mark">${odd.length} stand out.</span> ${unreadable.length} unreadable file(s).</p>
<p class="quiet">Pictures are frontal projections, or one slice of a thin stack or a reformat. “…” hides words that could be a name.</p>
${volumes.length > 0 ? plots(volumes) : ''}
${list(
  'Unreadable files',
  unreadable.map(({ source, cause }) => markup`<tr><td>${source}<td>${cause}`),
)}
${sheet('Odd ones out', odd)}
${sheet(
  'The other volumes',
  usual.toSorted((a, b) => a.label.localeCompare(b.label, 'en', { numeric: true })),
)}
${sheet(
  'Short stacks and reformats',
  others.filter(({ picture }) => picture),
)}
${list('Other objects, not shown', others.filter(({ picture }) => !picture).map(row))}</html>\n`.text;
}
