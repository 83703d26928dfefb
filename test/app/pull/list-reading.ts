import { datesAsText } from '../../../src/app/pull/worklist/dates.js';
import { parseWorklist } from '../../../src/app/pull/worklist/worklist.js';

/** A list's patients in a few words, such as `200301 left N 2023-09-14, 200302`, and its notices. */
export async function reading(content: string | Buffer, sheet?: string): Promise<{ pulled: string; told: string }> {
  const { asks, notices, ignored } = await parseWorklist(Buffer.from(content), 'list', sheet);
  const patients = asks.map(({ ipp, wish, dates }) =>
    [ipp, wish.side, wish.group, dates && datesAsText(dates), wish.note].filter(Boolean).join(' '),
  );
  return { pulled: patients.join(', '), told: [...notices, ...ignored.map((title) => `Unused: ${title}`)].join('\n') };
}
