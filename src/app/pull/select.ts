import type { RemoteSeries, RemoteStudy } from '../../scu/find.js';
import type { Ask } from '../../store/index/job-types.js';

const SCOUT =
  /\b(scouts?|scoutview|topogram\w*|locali[sz]er|surview|scanogram\w*|rep[eé]rage|dose ?(report|info|record)|patient protocol)\b/i;
/** A longer series is fetched whatever it is called. */
const MAX_SCOUT_IMAGES = 10;

export function isAskedFor({ dates, studyUid }: Ask, { uid, date }: RemoteStudy): boolean {
  return (studyUid ?? uid) === uid && (!dates || (date !== '' && date >= dates.from && date <= dates.to));
}

export const isCt = ({ modality }: RemoteSeries): boolean => ['CT', ''].includes(modality.toUpperCase());

const isNamedScout = ({ description }: RemoteSeries): boolean => SCOUT.test(description.replaceAll('_', ' '));

/** Why a pull leaves out a series of so many images, or null. */
export function reasonToLeaveOut(series: RemoteSeries, images: number | null): string | null {
  if (!isCt(series)) return `not CT (${series.modality})`;
  return isNamedScout(series) && images !== null && images <= MAX_SCOUT_IMAGES ? 'scout or dose report' : null;
}
