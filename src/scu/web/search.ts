// QIDO-RS (PS3.18 8.3.4 and 10.6), with answers in the JSON model of annex F.
import { Tags } from '../../dicom/tags.js';
import { timeoutsOf } from '../../dimse/client/connection.js';
import { MAX_MATCHES, type Answers, type Keyword, type Match, type Query } from '../archive.js';
import { ASK, nameOf, PeerError, tooManyMatches } from '../explain.js';
import type { Pace } from '../pace.js';
import type { WebPeer } from '../peer.js';
import { bodyOf, brokenOff, get, refusalIn, type Get } from './http.js';

const PAGE = 1000;
const MAX_PAGE_BYTES = 64 * 1024 ** 2;

const UNIQUE_KEYS = { STUDY: 'StudyInstanceUID', SERIES: 'SeriesInstanceUID', IMAGE: 'SOPInstanceUID' } as const;

const hexOf = (keyword: string): string => Tags[keyword as Keyword].toString(16).toUpperCase().padStart(8, '0');

function textOf(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'number') return String(value).trim();
  const { Alphabetic, Ideographic, Phonetic } = (value ?? {}) as Record<string, unknown>;
  return [Alphabetic, Ideographic, Phonetic]
    .map((group) => (typeof group === 'string' ? group : ''))
    .join('=')
    .replace(/=+$/, '');
}

function matchOf(answer: unknown, keywords: string[]): Match {
  const entries = Object.entries((answer ?? {}) as Record<string, { Value?: unknown } | null>);
  const attributes = new Map(entries.map(([tag, attribute]) => [tag.toUpperCase(), attribute?.Value]));
  const given = keywords.filter((keyword) => attributes.has(hexOf(keyword)));
  return Object.fromEntries(
    given.map((keyword) => [keyword, [attributes.get(hexOf(keyword)) ?? []].flat().map(textOf).join('\\')]),
  );
}

/** The UIDs above the level stand in the path, and need not be in the answers. */
function requestOf({ level, keys }: Query): { path: string[]; parents: Match; query: NonNullable<Get['query']> } {
  const { StudyInstanceUID = '', SeriesInstanceUID = '' } = keys;
  const [path, parents] = {
    STUDY: [['studies'], {}],
    SERIES: [['studies', StudyInstanceUID, 'series'], { StudyInstanceUID }],
    IMAGE: [
      ['studies', StudyInstanceUID, 'series', SeriesInstanceUID, 'instances'],
      { StudyInstanceUID, SeriesInstanceUID },
    ],
  }[level] as [string[], Match];
  const query = Object.entries(keys)
    .filter(([keyword]) => !(keyword in parents))
    .map(([keyword, value]): [string, string] => (value ? [keyword, value] : ['includefield', hexOf(keyword)]));
  return { path, parents, query };
}

interface Page {
  answers: unknown[];
  /** A Warning says that there are more. */
  hasMore: boolean;
}

async function pageOf(peer: WebPeer, pace: Pace, asked: Pick<Get, 'path' | 'query'>): Promise<Page> {
  const silenceMs = timeoutsOf(peer).answerMs;
  try {
    const response = await get(peer, pace, { ...asked, accept: 'application/dicom+json', silenceMs });
    if (![200, 204, 206].includes(response.statusCode!)) throw await refusalIn(response, peer, pace, 'query');
    const body = (await bodyOf(response, MAX_PAGE_BYTES))?.toString().trim();
    if (body === undefined) throw tooManyMatches(peer);
    const hasMore =
      response.statusCode === 206 || /additional results|exceeded the maximum/i.test(response.headers.warning ?? '');
    return { answers: listIn(body || '[]', peer), hasMore };
  } catch (error) {
    throw brokenOff(error, peer, pace, 'query', silenceMs);
  }
}

function listIn(body: string, peer: WebPeer): unknown[] {
  try {
    const parsed: unknown = JSON.parse(body);
    if (Array.isArray(parsed)) return parsed;
  } catch {
    // The parser's message would quote the body.
  }
  throw new PeerError(
    `${nameOf(peer)} answered with something other than DICOM JSON, such as a sign-in page. ${ASK} whether the url is its DICOMweb address.`,
  );
}

/** Asks for pages until one brings nothing new, since an archive may make them shorter than asked and not say so. */
export async function search(peer: WebPeer, pace: Pace, asked: Query): Promise<Answers> {
  const { path, parents, query } = requestOf(asked);
  const found = new Map<string, Match>();
  const matches = (): Match[] => [...found.values()];
  try {
    for (let offset = 0; offset < MAX_MATCHES;) {
      const paging: typeof query = [
        ['limit', String(PAGE)],
        ...(offset > 0 ? [['offset', String(offset)] as [string, string]] : []),
      ];
      const { answers, hasMore } = await pace.retrying(() =>
        pageOf(peer, pace, { path, query: [...query, ...paging] }),
      );
      const before = found.size;
      for (const answer of answers) {
        const match = { ...parents, ...matchOf(answer, Object.keys(asked.keys)) };
        found.set(asked.level === 'STUDY' ? JSON.stringify(match) : (match[UNIQUE_KEYS[asked.level]] ?? ''), match);
      }
      offset += answers.length;
      if (found.size > before) continue;
      // A full page that comes again shows an archive that ignores the offset.
      return { matches: matches(), failure: hasMore || answers.length >= PAGE ? tooManyMatches(peer) : null };
    }
    return { matches: matches(), failure: tooManyMatches(peer) };
  } catch (error) {
    if (error instanceof PeerError && !error.nature.general && !error.nature.busy)
      return { matches: matches(), failure: error };
    throw error;
  }
}
