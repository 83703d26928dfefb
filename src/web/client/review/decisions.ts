// Each decision, with a notice that names the patient, leads to the result and can take it back.
import type { Accepted, Amended, CaseEntry, Choices, FiledSeries, ReviewEntry, StudyAccepted } from '../../contract.js';
import { post } from '../api.js';
import { toast, type Notice } from '../ui/toast.js';

type Waiting = Pick<ReviewEntry, 'id' | 'ipp'>;

export const seriesPath = (folder: string): string => `/series/${encodeURIComponent(folder)}`;
const toFiled = (folder: string): { title: string; href: string } => ({
  title: folder,
  href: `#${seriesPath(folder)}`,
});
const toWaiting = (id: string): { title: string; href: string } => ({ title: `Series ${id}`, href: `#/review/${id}` });
const about = (ipp: string, ...sentences: string[]): string => `IPP ${ipp || 'missing'}: ${sentences.join(' ')}`;

export async function undoFilings(ipp: string, folders: string[]): Promise<Notice> {
  const undone: { id: string; notices: string[] }[] = [];
  for (const folder of folders) undone.push(await post(`${seriesPath(folder)}/undo`));
  return {
    text: about(ipp, 'held again.', ...undone.flatMap(({ notices }) => notices)),
    links: undone.map(({ id }) => toWaiting(id)),
  };
}

function tellFiled(ipp: string, accepted: Accepted[], ...more: string[]): void {
  const filed = accepted.flatMap((each) => each.filed);
  const places = filed.map((one) => `${one.case} label ${one.label}`).join(', ');
  toast({
    text: about(ipp, `Filed as ${places}.`, ...more, ...accepted.flatMap(({ notices }) => notices)),
    links: filed.map(({ folder }) => toFiled(folder)),
    // One undo takes back both folders of a stack that was filed for each side.
    undo: () => undoFilings(ipp, accepted.map((each) => each.filed[0]!.folder).reverse()),
  });
}

export async function acceptSeries({ id, ipp }: Waiting, choices: Choices): Promise<void> {
  tellFiled(ipp, [await post<Accepted>(`/review/${id}/accept`, choices)]);
}

/** The choices are for this series. The study's other held series follow it, as proposed. */
export async function acceptStudy({ id, ipp }: Waiting, choices: Choices): Promise<void> {
  const { accepted, left } = await post<StudyAccepted>(`/review/${id}/accept-study`, choices);
  tellFiled(ipp, accepted, ...(left[0] ? [`${left.length} series still held: ${left[0].error}`] : []));
}

export async function restoreSeries({ id, ipp }: Waiting): Promise<Notice> {
  const restored = await post<{ id: string | null }>(`/review/${id}/restore`);
  if (!restored.id) return { text: about(ipp, 'its images are filed or waiting already.') };
  return { text: about(ipp, 'held again.'), links: [toWaiting(restored.id)] };
}

export async function discardSeries(series: Waiting): Promise<void> {
  await post(`/review/${series.id}/discard`);
  toast({
    text: about(series.ipp, 'discarded.'),
    links: [{ title: 'Discarded', href: '#/discarded' }],
    undo: () => restoreSeries(series),
  });
}

export async function confirmSeries({ ipp }: CaseEntry, folder: string): Promise<void> {
  const path = `${seriesPath(folder)}/check`;
  await post(path);
  toast({
    text: about(ipp, 'confirmed.'),
    links: [toFiled(folder)],
    undo: () =>
      post(path, { confirmed: false }).then(() => ({ text: about(ipp, 'not checked.'), links: [toFiled(folder)] })),
  });
}

/** Its undo is the amendment back. There is none from another case, since the first may have gone. */
export async function amendSeries(
  { case: scase, folder, note }: FiledSeries,
  choices: Choices,
  onUndone: () => void,
): Promise<Amended> {
  const amend = async (from: string, wanted: Choices): Promise<[Amended, Notice]> => {
    const done = await post<Amended>(`${seriesPath(from)}/amend`, wanted);
    if (location.hash === `#${seriesPath(from)}`) location.replace(`#${seriesPath(done.folder)}`);
    return [
      done,
      {
        text: about(scase.ipp, `Amended to ${done.case} label ${done.label}.`, ...done.notices),
        links: [toFiled(done.folder)],
      },
    ];
  };
  const former = scase.series.find((one) => one.folder === folder)?.class;
  const [amended, notice] = await amend(folder, choices);
  const back = former && { ...former, kernel: former.kernel ?? undefined, note, side: choices.side && scase.side };
  const undo =
    back && amended.case === scase.id
      ? async () => {
          const [, { text, links }] = await amend(amended.folder, back);
          onUndone();
          return { text: `${text} It is as it was before.`, links };
        }
      : undefined;
  toast({ ...notice, undo });
  return amended;
}
