// The JSON that the server and the page exchange. docs/api.md lists the routes.
import type { CaseEntry } from '../app/browse/cases.js';
import type { Choices } from '../app/review/decide.js';
import type { ReviewEntry } from '../app/review/list.js';

export type { CaseEntry, Choices, ReviewEntry };
export type { CaseDetails } from '../app/browse/cases.js';
export type { Recent } from '../app/browse/recent.js';
export type { PageExport } from '../app/export/page-exports.js';
export type { PageImport } from '../app/import/page-imports.js';
export type { Amended, Removed } from '../app/curate/correct.js';
export type { Forecast } from '../app/review/forecast.js';
export type { FiledSeries, WaitingSeries } from '../app/review/series-details.js';
export type { Accepted, StudyAccepted } from '../app/review/decide.js';
export type { Status } from '../app/monitor/status.js';

export type Findings = NonNullable<ReviewEntry['findings']>;
export type Proposal = NonNullable<ReviewEntry['proposal']>;

/** Every failure has a status of 400 or more, and this body. */
export interface Failure {
  error: string;
}

export interface CasePage {
  total: number;
  cases: CaseEntry[];
}
