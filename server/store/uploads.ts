import type { ApiError } from '../../lib/api/wire.ts'
import type { Database } from './database.ts'

/** A file in an upload's folder: the original, whose type is `raw`, or something made from it. */
export interface StoredResource {
  type: string
  /** The file's format. */
  source: string
  key: string
  mimeType: string
  decoded: Record<string, unknown>
}

export type UploadWork = 'previews' | 'proxy'

export interface Upload {
  user: string
  id: string
  name: string
  folder: string
  updated: number
  bytes: number
  label: string
  type: string
  source: 'raw' | 'text'
  fingerprint: string
  raw: StoredResource
  derived: StoredResource[]
  /** Work that has not finished. A restart takes it up again. */
  pending: UploadWork[]
  error?: ApiError
}

type Row = Pick<Upload, 'user' | 'id' | 'name' | 'folder' | 'updated' | 'bytes'> & { record: string }

function select(db: Database, clause: string, ...values: string[]): Upload[] {
  return db
    .all<Row>(`SELECT * FROM uploads WHERE ${clause}`, ...values)
    .map(({ record, ...row }) => ({ ...row, ...(JSON.parse(record) as Omit<Upload, keyof Row>) }))
}

export function listUploads(db: Database, user: string): Upload[] {
  return select(db, 'user = ?', user)
}

export function findUpload(db: Database, user: string, id: string): Upload | undefined {
  return select(db, 'user = ? AND id = ?', user, id)[0]
}

/** The newest, when several have the name. */
export function findUploadByName(db: Database, user: string, name: string): Upload | undefined {
  return select(db, 'user = ? AND name = ? ORDER BY updated DESC LIMIT 1', user, name.normalize())[0]
}

export function findUploadByFolder(db: Database, user: string, folder: string): Upload | undefined {
  return select(db, 'user = ? AND folder = ?', user, folder)[0]
}

export function uploadsWithWork(db: Database): Upload[] {
  return select(db, "json_array_length(record, '$.pending') > 0 ORDER BY updated")
}

export function putUpload(db: Database, { user, id, name, folder, updated, bytes, ...record }: Upload): void {
  const row = [user, id, name.normalize(), folder, updated, bytes, JSON.stringify(record)]
  db.run('INSERT OR REPLACE INTO uploads VALUES (?, ?, ?, ?, ?, ?, ?)', ...row)
}

export function removeUpload(db: Database, { folder }: Upload): void {
  db.run('DELETE FROM uploads WHERE folder = ?', folder)
}
