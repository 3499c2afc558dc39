/** Migration N takes a database from version N - 1 to version N. A released one is never edited: add another. */
export const migrations: readonly string[] = [
  `CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;

  CREATE TABLE mashes (
    user TEXT NOT NULL, id TEXT NOT NULL, revision INTEGER NOT NULL, updated INTEGER NOT NULL,
    bytes INTEGER NOT NULL, summary TEXT NOT NULL, mash TEXT NOT NULL,
    PRIMARY KEY (user, id)
  ) STRICT;

  CREATE TABLE uploads (
    user TEXT NOT NULL, id TEXT NOT NULL, name TEXT NOT NULL, folder TEXT NOT NULL UNIQUE,
    updated INTEGER NOT NULL, bytes INTEGER NOT NULL, record TEXT NOT NULL,
    PRIMARY KEY (user, id)
  ) STRICT;
  CREATE INDEX uploads_by_name ON uploads (user, name, updated);

  CREATE TABLE renders (
    id TEXT PRIMARY KEY, user TEXT NOT NULL, status TEXT NOT NULL, created INTEGER NOT NULL,
    finished INTEGER, bytes INTEGER NOT NULL DEFAULT 0, record TEXT NOT NULL
  ) STRICT;
  CREATE INDEX renders_by_user ON renders (user, finished);

  CREATE TABLE render_sources (render TEXT NOT NULL, folder TEXT NOT NULL, PRIMARY KEY (render, folder)) STRICT;
  CREATE INDEX render_sources_by_folder ON render_sources (folder);

  CREATE TABLE garbage (folder TEXT PRIMARY KEY, due INTEGER NOT NULL) STRICT;`,
]
