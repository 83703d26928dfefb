// The DICOM port may be another process's, so a pull learns through the index whom it has turned away.
import type { Store } from './store.js';

export interface Rejected {
  at: number;
  callingAe: string;
  host: string;
  advice: string;
}

export function noteRejected({ db, settings }: Store, rejected: Rejected): void {
  db.unsynced(() => settings.set('rejected', JSON.stringify(rejected)));
}

export function rejectedSince({ settings }: Store, time: number): Rejected | null {
  const last = JSON.parse(settings.get('rejected') ?? 'null') as Rejected | null;
  return last && last.at >= time ? last : null;
}
