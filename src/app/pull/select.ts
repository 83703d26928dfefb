import type { RemoteSeries, RemoteStudy } from '../../scu/find.js';
import type { Ask } from '../../store/index/job-types.js';
import { UsageError } from '../errors.js';

const SCOUT =
  /\b(scouts?|scoutview|topogram\w*|locali[sz]er|surview|scanogram\w*|rep[eé]rage|dose ?(report|info|record)|patient protocol)\b/i;
/** A longer series is fetched whatever it is called. */
const MAX_SCOUT_IMAGES = 10;

const folded = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[\s^_]+/g, ' ')
    .trim();

export const isUid = (text: string): boolean => /^[\d.]{1,64}$/.test(text);

export function checkDescription(text: string): string {
  if (folded(text) !== '' && !/[*?]/.test(text)) return text;
  throw new UsageError('--description takes a part of the study description, such as epaule, without * or ?.');
}

/** Whether a text is part of the study's description, whatever its case and accents. */
export const isDescribed = ({ description }: RemoteStudy, text = ''): boolean =>
  folded(description).includes(folded(text));

export function isAskedFor({ dates, studyUid, description }: Ask, study: RemoteStudy): boolean {
  const { uid, date } = study;
  const isInTime = !dates || (date !== '' && date >= dates.from && date <= dates.to);
  return (studyUid ?? uid) === uid && isInTime && isDescribed(study, description);
}

export const isCt = ({ modality }: RemoteSeries): boolean => ['CT', ''].includes(modality.toUpperCase());

const isNamedScout = ({ description }: RemoteSeries): boolean => SCOUT.test(description.replaceAll('_', ' '));

/** Why a pull leaves out a series of so many images, or null. */
export function reasonToLeaveOut(series: RemoteSeries, images: number | null): string | null {
  if (!isCt(series)) return `not CT (${series.modality})`;
  return isNamedScout(series) && images !== null && images <= MAX_SCOUT_IMAGES ? 'scout or dose report' : null;
}
