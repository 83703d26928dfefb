import { z } from 'zod';
import { encodingOf } from '../../dicom/charset.js';
import { DEFAULT_LIMITS } from '../../dimse/server/limits.js';
import { isHostPattern, isLoopback } from '../../scp/admission.js';
import { parseHours } from '../../scu/hours.js';
import { groupIn, sideIn } from './sides.js';

export { isLoopback };

/** YAML reads a key with nothing under it as null. */
const section = <Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> =>
  z.preprocess((value) => value ?? {}, schema);

/** YAML reads `104` as a number and `"104"` as text; people mean the same by both. */
const word = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  z.string({ error: 'must be given, as text' }).trim().min(1, 'must not be empty'),
);

function amount(min: number, max: number, kind: 'whole' | 'any' = 'whole'): z.ZodType<number> {
  const error = `must be a ${kind === 'whole' ? 'whole ' : ''}number from ${min} to ${max}`;
  return z.preprocess(
    (value) => (typeof value === 'string' && value.trim() !== '' ? Number(value) : value),
    (kind === 'whole' ? z.int({ error }) : z.number({ error })).min(min, error).max(max, error),
  );
}

const oneOf = <const Word extends string>(...words: Word[]): z.ZodType<Word> =>
  z.enum(words, { error: `must be ${words.join(' or ')}` });

const AE_TITLE = /^[ -[\]-~]{1,16}$/;
const AE_TITLE_RULE = 'must be 1 to 16 ASCII characters, without a backslash';
const aeTitle = word.refine((title) => AE_TITLE.test(title), AE_TITLE_RULE);
const port = amount(1, 65_535);
const seconds = (fallback: number, min = 0): z.ZodType<number> => amount(min, 86_400, 'any').default(fallback);

/** A word that `read` knows, as the cells of a list are read. */
const cell = <Value>(read: (text: string) => Value | undefined, error: string): z.ZodType<Value> =>
  z
    .string({ error })
    .refine((text) => read(text) !== undefined, error)
    .transform((text) => read(text)!);
const group = cell(groupIn, 'must be P or N');

const allowRule = z
  .strictObject({
    aeTitle: aeTitle.optional(),
    host: word.refine(isHostPattern, 'must be an IP address, a range such as 192.0.2.0/24, or a host name').optional(),
  })
  .refine((rule) => rule.aeTitle ?? rule.host, 'needs an aeTitle, a host or both');

const allow = z.union([z.null(), z.literal('any'), z.array(allowRule)], {
  error: 'must be null, the word any, or a list such as [{ aeTitle: PACS, host: 192.0.2.0/24 }]',
});

const route = z.strictObject({
  group: group.optional(),
  side: cell(sideIn, 'must be L or R or B').optional(),
});

const scp = z
  .strictObject({
    aeTitle: aeTitle.default('SHOULDERDB'),
    host: word.default('127.0.0.1'),
    port: port.default(11_112),
    allow: allow.default(null),
    tls: z.strictObject({ cert: word, key: word, ca: word.optional() }).nullable().default(null),
    maxAssociations: amount(1, 10_000).default(DEFAULT_LIMITS.associations),
    idleSeconds: seconds(DEFAULT_LIMITS.idleMs / 1000, 0.1),
    routes: section(z.record(z.string().regex(AE_TITLE), section(route), { error: `names ${AE_TITLE_RULE}` })),
  })
  .refine(({ host, allow }) => allow !== null || isLoopback(host), {
    path: ['allow'],
    error: 'must list the senders (or be the word any), since scp.host is not a loopback address',
  });

const flag = z.boolean({ error: 'must be true or false' });

const peerTls = z.preprocess(
  (value) => (typeof value === 'boolean' ? (value ? {} : null) : value),
  z
    .strictObject({ ca: word, cert: word, key: word, serverName: word })
    .partial()
    .refine(({ cert, key }) => !cert === !key, 'needs both cert and key, or neither')
    .nullish(),
);

const isServiceRoot = (url: URL | null): boolean =>
  url !== null && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname;

const peerKeys = z.strictObject({
  aeTitle: aeTitle.optional(),
  host: word.optional(),
  port: port.optional(),
  retrieveAeTitle: aeTitle.optional(),
  url: word
    .refine(
      (url) => isServiceRoot(URL.parse(url)),
      'must be an address such as https://pacs.example.org/dicom-web, without a password or a query',
    )
    .transform((url) => new URL(url).href.replace(/\/+$/, ''))
    .optional(),
  issuer: word.optional(),
  user: word.refine((name) => name.length <= 256, 'must be a name of up to 256 characters').optional(),
  passwordFile: word.optional(),
  passwordEnv: word.optional(),
  tokenFile: word.optional(),
  tokenEnv: word.optional(),
  tls: peerTls.optional(),
  get: flag.default(false),
  root: oneOf('study', 'patient').optional(),
  characterSet: word
    .refine((name) => encodingOf([name]), 'must be a DICOM character set, such as ISO_IR 100')
    .optional(),
  ippWidth: amount(1, 64).optional(),
  parallel: amount(1, 16).default(1),
  pauseSeconds: seconds(0),
  hours: word.refine((hours) => parseHours(hours), 'must be a span of local time, such as 19:00-06:30').optional(),
  retries: amount(0, 1000).optional(),
  connectSeconds: seconds(20, 0.1),
  answerSeconds: seconds(120, 0.1),
  moveSeconds: seconds(600, 0.1),
  lateSeconds: seconds(10),
});

const peer = peerKeys.superRefine((given, context) => {
  type Key = keyof typeof given;
  const refuse = (keys: Key[], isWrong: (key: Key) => unknown, message: string): void => {
    for (const key of keys.filter(isWrong)) context.addIssue({ code: 'custom', path: [key], message });
  };
  const has = (key: Key): boolean => given[key] !== undefined;
  if (!has('url')) {
    refuse(['aeTitle', 'host', 'port'], (key) => !has(key), 'must be given, unless the peer has a url');
    refuse(['tokenFile', 'tokenEnv'], has, 'is for a peer with a url');
  } else {
    refuse(
      ['aeTitle', 'host', 'port', 'retrieveAeTitle', 'root'],
      has,
      'is not for a peer with a url; make a second peer of it',
    );
    refuse(['tls'], () => given.tls && given.url?.startsWith('http:'), 'needs a url that begins with https');
  }
  refuse(['passwordFile', 'passwordEnv'], (key) => has(key) && !has('user'), 'needs a user');
  refuse(['passwordEnv'], (key) => has(key) && has('passwordFile'), 'cannot go with passwordFile');
  refuse(['tokenEnv'], (key) => has(key) && has('tokenFile'), 'cannot go with tokenFile');
  refuse(['tokenFile', 'tokenEnv'], (key) => has(key) && has('user'), 'cannot go with user');
});

const isHttpsRoot = (url: URL | null): boolean => url?.protocol === 'https:' && url.href === `${url.origin}/`;

const web = z
  .strictObject({
    host: word.default('127.0.0.1'),
    port: port.default(8104),
    tls: z.strictObject({ cert: word, key: word }).nullable().default(null),
    proxy: word
      .refine(
        (url) => isHttpsRoot(URL.parse(url)),
        'must be an https address without a path, such as https://shoulderdb.example.org',
      )
      .transform((url) => new URL(url).origin)
      .nullable()
      .default(null),
  })
  .refine(({ host, tls, proxy }) => isLoopback(host) || (tls ?? proxy), {
    path: ['host'],
    error:
      'is not a loopback address, so it needs web.tls (cert and key), or web.proxy (the https address of a proxy that provides TLS)',
  });

const kernelNames = z.array(word, { error: 'must be a list of kernel names' }).optional();

const MAX_KEEP_WORDS = 5000;
const keepWord = word.refine((text) => /\p{L}/u.test(text), 'must have a letter, since numbers are never kept by name');

export const configSchema = section(
  z.strictObject({
    dataDir: word.default('data'),
    stateDir: word.default('state'),
    scp: section(scp),
    peers: section(z.record(z.string(), peer)),
    intake: section(
      z.strictObject({
        group: group.default('P'),
        settleSeconds: amount(0, 86_400, 'any').default(30),
        review: oneOf('unsure', 'always').default('unsure'),
        minSlices: amount(1, 10_000).default(30),
        keepDays: amount(0, 36_500, 'any').default(30),
        undoDays: amount(0, 36_500, 'any').default(7),
        reserveMegabytes: amount(0, 1_000_000_000, 'any').default(500),
      }),
    ),
    kernels: section(z.record(z.string(), section(z.strictObject({ sharp: kernelNames, smooth: kernelNames })))),
    privacy: section(
      z.strictObject({
        keepWords: z
          .array(keepWord, { error: 'must be a list of words, such as [Tornier, Aequalis]' })
          .max(MAX_KEEP_WORDS, `must have at most ${MAX_KEEP_WORDS} words`)
          .nullish()
          .transform((words) => words ?? []),
      }),
    ),
    log: section(
      z.strictObject({
        maxMegabytes: amount(0.001, 1000, 'any').default(10),
        maxFiles: amount(1, 1000).default(10),
      }),
    ),
    web: section(web),
  }),
);

export type Config = z.output<typeof configSchema>;
export type WebConfig = Config['web'];
