import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { post } from '../api.js';
import { go, useAction } from '../hooks.js';
import { Dialog } from '../ui/dialog.js';
import { Problem } from '../ui/states.js';
import { counted } from '../ui/words.js';

const FORMATS = { dicom: 'DICOM', nifti: 'NIfTI volume', stl: 'STL bone surface' };
const GRIDS = ['0.5', '1', '2'];

export function ExportDialog({ names, onCancel }: { names: string[]; onCancel: () => void }): JSX.Element {
  const [asked, setAsked] = useState({ format: 'dicom', mm: '', crop: false, despiteDrawn: false });
  const action = useAction();
  const start = (): void =>
    action.run(async () => {
      const { format, mm, crop, despiteDrawn } = asked;
      const resample = mm ? Array<number>(3).fill(Number(mm)) : undefined;
      await post('/exports', { names, format, resample, despiteDrawn, crop: crop ? 'shoulder' : undefined });
      go('exports');
    });
  const choice = (key: 'format' | 'mm', title: string, options: string[][]): JSX.Element => (
    <label class="row">
      <span class="grow">{title}</span>
      <select
        aria-label={title}
        value={asked[key]}
        onChange={(event) => setAsked({ ...asked, [key]: event.currentTarget.value })}
      >
        {options.map(([value, word]) => (
          <option value={value}>{word}</option>
        ))}
      </select>
    </label>
  );
  const tick = (key: 'crop' | 'despiteDrawn', text: string): JSX.Element => (
    <label>
      <input
        type="checkbox"
        checked={asked[key]}
        onChange={(event) => setAsked({ ...asked, [key]: event.currentTarget.checked })}
      />{' '}
      {text}
    </label>
  );
  return (
    <Dialog
      title={`Export ${counted(names.length, 'case')}`}
      action="Export"
      disabled={action.busy}
      onConfirm={start}
      onCancel={onCancel}
    >
      <p class="muted">The copies get a pseudonym and other dates, and may leave the lab.</p>
      {choice('format', 'Format', Object.entries(FORMATS))}
      {choice('mm', 'Resample', [['', 'No'], ...GRIDS.map((mm) => [mm, `${mm} mm`])])}
      {tick('crop', 'Crop to the shoulder, which leaves the head out')}
      {tick('despiteDrawn', 'Despite drawn text: I have looked, and it names no one')}
      <Problem text={action.error} />
    </Dialog>
  );
}
