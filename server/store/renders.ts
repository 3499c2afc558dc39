import type { EncodeOutput, EncodeState, EncodeStatus } from '../../lib/api/wire.ts'
import type { Database } from './database.ts'

/** A sequence's `key` is the folder that holds its images, which `frameName` names. */
export type StoredOutput = Omit<EncodeOutput, 'url' | 'urls' | 'name'> & { key: string }

export interface Render extends Pick<EncodeState, 'segments' | 'warnings' | 'error'> {
  id: string
  user: string
  /** `running` is never stored: after a restart, what was running is queued. */
  status: EncodeStatus
  label: string
  progress: number
  outputs: StoredOutput[]
}

/** The file of a sequence's image, counted from 0. The names sort in order. */
export function frameName(
  { format, frames = 0 }: { format: string; frames?: number },
  index: number,
): string {
  return `${String(index + 1).padStart(Math.max(4, String(frames).length), '0')}.${format}`
}

type Row = Pick<Render, 'id' | 'user' | 'status'> & { record: string }

function select(db: Database, clause: string, ...values: (string | number)[]): Render[] {
  return db
    .all<Row>(`SELECT id, user, status, record FROM renders WHERE ${clause}`, ...values)
    .map(({ record, ...row }) => ({ ...row, ...(JSON.parse(record) as Omit<Render, keyof Row>) }))
}

export function findRender(db: Database, user: string, id: string): Render | undefined {
  return select(db, 'user = ? AND id = ?', user, id)[0]
}

export function unfinishedRenders(db: Database): Render[] {
  return select(db, 'finished IS NULL ORDER BY created')
}

export function rendersFinishedBefore(db: Database, time: number): Render[] {
  return select(db, 'finished < ?', time)
}

/** The folders of `sources` stay in storage until it finishes, even if their uploads are removed. */
export function addRender(db: Database, { id, user, status, ...record }: Render, sources: string[]): void {
  const row = [id, user, status, db.stamp(), JSON.stringify(record)]
  db.run('INSERT INTO renders (id, user, status, created, record) VALUES (?, ?, ?, ?, ?)', ...row)
  for (const folder of sources) db.run('INSERT OR IGNORE INTO render_sources VALUES (?, ?)', id, folder)
}

/** Returns the folders of the sources that it held. */
export function finishRender(db: Database, { id, user: _user, status, ...record }: Render): string[] {
  const bytes = record.outputs.reduce((sum, output) => sum + output.bytes, 0)
  const row = [status, Date.now(), bytes, JSON.stringify(record), id]
  db.run('UPDATE renders SET status = ?, finished = ?, bytes = ?, record = ? WHERE id = ?', ...row)
  const held = db.all<{ folder: string }>('SELECT folder FROM render_sources WHERE render = ?', id)
  db.run('DELETE FROM render_sources WHERE render = ?', id)
  return held.map(({ folder }) => folder)
}

export function removeRender(db: Database, { id }: Render): void {
  db.run('DELETE FROM renders WHERE id = ?', id)
}
