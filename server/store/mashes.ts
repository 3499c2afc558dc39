import type { MashSummary } from '../../lib/api/wire.ts'
import type { Mash } from '../../lib/mash/types.ts'
import type { Database } from './database.ts'

export interface SavedMash {
  revision: number
  bytes: number
  /** JSON. */
  mash: string
}

export function findMash(db: Database, user: string, id: string): SavedMash | undefined {
  return db.get('SELECT revision, bytes, mash FROM mashes WHERE user = ? AND id = ?', user, id)
}

export function latestMash(db: Database, user: string): SavedMash | undefined {
  const latest = 'SELECT id FROM mashes WHERE user = ? ORDER BY updated DESC LIMIT 1'
  const id = db.get<{ id: string }>(latest, user)?.id
  return id === undefined ? undefined : findMash(db, user, id)
}

export function listMashes(db: Database, user: string): MashSummary[] {
  type Row = Pick<MashSummary, 'id' | 'revision' | 'updated'> & { summary: string }
  return db
    .all<Row>('SELECT id, revision, updated, summary FROM mashes WHERE user = ?', user)
    .map(({ summary, ...row }) => ({
      ...row,
      ...(JSON.parse(summary) as Pick<MashSummary, 'label' | 'type'>),
      source: 'mash',
    }))
}

export function putMash(
  db: Database,
  user: string,
  mash: Mash & { id: string },
  revision: number,
  json = JSON.stringify(mash),
): void {
  const summary = JSON.stringify({ label: mash.label ?? '', type: mash.type ?? 'video' })
  const row = [user, mash.id, revision, db.stamp(), Buffer.byteLength(json), summary, json]
  db.run('INSERT OR REPLACE INTO mashes VALUES (?, ?, ?, ?, ?, ?, ?)', ...row)
}

export function removeMash(db: Database, user: string, id: string): boolean {
  return db.run('DELETE FROM mashes WHERE user = ? AND id = ?', user, id) > 0
}
