/** Entry n takes the index from version n to n + 1. A released entry never changes. */
export const MIGRATIONS: string[] = [
  `
  CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;

  -- One association or import. Times are milliseconds since 1970.
  CREATE TABLE transfers (
    id TEXT PRIMARY KEY, owner TEXT NOT NULL, origin TEXT NOT NULL,
    openedAt INTEGER NOT NULL, endedAt INTEGER, ending TEXT
  ) STRICT;

  -- What a transfer brought of one series. It outlives the instances that turn out to be duplicates.
  CREATE TABLE deliveries (
    transferId TEXT NOT NULL REFERENCES transfers, studyUid TEXT NOT NULL, seriesUid TEXT NOT NULL,
    images INTEGER NOT NULL, refused INTEGER NOT NULL DEFAULT 0, lastAt INTEGER NOT NULL,
    PRIMARY KEY (transferId, studyUid, seriesUid)
  ) STRICT;
  CREATE INDEX deliveriesByStudy ON deliveries (studyUid);

  -- Images that were refused or cut off, and have not come since. seriesUid is empty where it is not known.
  CREATE TABLE losses (
    seriesUid TEXT NOT NULL, sopUid TEXT NOT NULL, sender TEXT NOT NULL, at INTEGER NOT NULL,
    PRIMARY KEY (seriesUid, sopUid)
  ) STRICT;

  -- Held and set-aside stacks.
  CREATE TABLE stacks (
    id INTEGER PRIMARY KEY AUTOINCREMENT, studyUid TEXT NOT NULL, seriesUid TEXT NOT NULL, ipp TEXT NOT NULL,
    state TEXT NOT NULL, reason TEXT NOT NULL, since INTEGER NOT NULL, detail TEXT NOT NULL
  ) STRICT;
  CREATE INDEX stacksByStudy ON stacks (studyUid);

  -- One spooled file: pending until it is in a stack, spent once only its deletion is left.
  CREATE TABLE instances (
    id INTEGER PRIMARY KEY AUTOINCREMENT, file TEXT NOT NULL UNIQUE,
    studyUid TEXT NOT NULL, seriesUid TEXT NOT NULL, sopUid TEXT NOT NULL,
    objectUid TEXT NOT NULL, enhanced INTEGER NOT NULL,
    ipp TEXT NOT NULL, issuer TEXT NOT NULL, birthDate TEXT NOT NULL, sex TEXT NOT NULL,
    stackId INTEGER REFERENCES stacks, spent INTEGER NOT NULL DEFAULT 0, stray INTEGER NOT NULL DEFAULT 0
  ) STRICT;
  CREATE INDEX instancesByStudy ON instances (studyUid, stackId);
  CREATE INDEX instancesByStack ON instances (stackId);

  -- What is known of a study beyond its images, for as long as any of it is spooled.
  CREATE TABLE studies (studyUid TEXT PRIMARY KEY, wish TEXT, hadDiscard INTEGER NOT NULL DEFAULT 0) STRICT;
  CREATE TABLE claims (studyUid TEXT NOT NULL, owner TEXT NOT NULL, PRIMARY KEY (studyUid, owner)) STRICT;
  CREATE TABLE asked (studyUid TEXT NOT NULL, ippKey TEXT NOT NULL, at INTEGER NOT NULL, PRIMARY KEY (studyUid, ippKey)) STRICT;
  CREATE TABLE listings (
    studyUid TEXT NOT NULL, seriesUid TEXT NOT NULL, images INTEGER NOT NULL, PRIMARY KEY (studyUid, seriesUid)
  ) STRICT;

  -- Pulls. A job has a row for each patient, whose result is null until it has been tried.
  CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT, at INTEGER NOT NULL, settings TEXT NOT NULL, state TEXT NOT NULL,
    owner TEXT, progress TEXT
  ) STRICT;
  CREATE TABLE asks (
    id INTEGER PRIMARY KEY AUTOINCREMENT, jobId INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    ippKey TEXT NOT NULL, ask TEXT NOT NULL, result TEXT
  ) STRICT;
  CREATE INDEX asksByJob ON asks (jobId);

  CREATE TABLE cases (
    id TEXT PRIMARY KEY, "group" TEXT NOT NULL, number INTEGER NOT NULL, path TEXT NOT NULL,
    ipp TEXT NOT NULL, ippKey TEXT NOT NULL, issuer TEXT NOT NULL, birthDate TEXT NOT NULL, sex TEXT NOT NULL,
    side TEXT NOT NULL, initials TEXT NOT NULL
  ) STRICT;
  CREATE INDEX casesByIpp ON cases (ippKey);

  -- CT folders. The UIDs are the remapped ones, which the tree itself can give back.
  CREATE TABLE series (
    id INTEGER PRIMARY KEY AUTOINCREMENT, caseId TEXT NOT NULL REFERENCES cases, folder TEXT NOT NULL,
    label TEXT NOT NULL, studyUid TEXT NOT NULL, seriesUid TEXT NOT NULL, slices INTEGER NOT NULL,
    date TEXT NOT NULL, seriesClass TEXT NOT NULL, adopted INTEGER NOT NULL, scan TEXT NOT NULL,
    fingerprint TEXT NOT NULL, UNIQUE (caseId, folder)
  ) STRICT;
  CREATE INDEX seriesByStudy ON series (studyUid);
  CREATE INDEX seriesByUid ON series (seriesUid);

  -- What SCaseImport.xlsx and CTinventory.csv have yet to be told.
  CREATE TABLE bookkeeping (id INTEGER PRIMARY KEY AUTOINCREMENT, entry TEXT NOT NULL) STRICT;

  -- Changes to the tree that have begun, and are carried through after a crash.
  CREATE TABLE journal (id INTEGER PRIMARY KEY AUTOINCREMENT, change TEXT NOT NULL, stepsDone INTEGER NOT NULL DEFAULT 0) STRICT;
  `,
  `
  -- The order of events is that of the instances' IDs, since a clock can be set back. Earlier rows keep theirs, below zero.
  ALTER TABLE transfers ADD firstId INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE deliveries ADD lastId INTEGER NOT NULL DEFAULT 0;
  UPDATE transfers SET firstId = openedAt - 9000000000000000;
  UPDATE deliveries SET lastId = lastAt - 9000000000000000;

  -- The folder under originals/ that a spent file goes to, instead of being deleted.
  ALTER TABLE instances ADD keptIn TEXT;

  -- Who the series' own images say that the patient is.
  ALTER TABLE series ADD patient TEXT;

  -- Why a change failed. Such a change is taken back instead of being carried through.
  ALTER TABLE journal ADD failure TEXT;
  -- What held a stack was one text. Its causes are null until it is judged again.
  UPDATE stacks SET detail = json_set(json_remove(detail, '$.obstacle'), '$.causes', NULL, '$.borrowed', json('[]'));
  `,
  `
  -- What retrievals have shown of a series: the size that their counters gave, and a shortfall that no figure measures.
  ALTER TABLE listings ADD announced INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE listings ADD unsure INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE listings ADD lastId INTEGER;

  -- When the sender went on to another study in the same transfer.
  ALTER TABLE deliveries ADD leftAt INTEGER;
  `,
  `
  -- As in series.json, which goes when its CT folder does. They are too long to be read with every series.
  CREATE TABLE marks (seriesId INTEGER PRIMARY KEY, marks TEXT NOT NULL) STRICT;
  `,
  `
  -- How the last pull of a series ended. The UID is the remapped one, since the row outlasts the spooled images.
  CREATE TABLE retrievals (
    seriesUid TEXT PRIMARY KEY, expected INTEGER NOT NULL, received INTEGER NOT NULL, ending TEXT NOT NULL
  ) STRICT;
  CREATE TRIGGER forgetRetrieval AFTER DELETE ON series
    WHEN NOT EXISTS (SELECT 1 FROM series WHERE seriesUid = old.seriesUid)
    BEGIN DELETE FROM retrievals WHERE seriesUid = old.seriesUid; END;
  `,
  `
  -- Who filed a series and who checked it, as in series.json. Earlier rows are filled in from there.
  ALTER TABLE series ADD decision TEXT;

  -- Personal links to the page, by the SHA-256 of their token.
  CREATE TABLE links (name TEXT PRIMARY KEY COLLATE NOCASE, hash TEXT NOT NULL UNIQUE, at INTEGER NOT NULL) STRICT;
  `,
];
