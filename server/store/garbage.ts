// A folder of storage is listed as garbage before it is written, and unlisted by the commit that refers to it.
// So a crash leaves no debris, and nothing is ever removed just because the database does not know of it.
import type { Database } from './database.ts'
import { isDiskFull } from './files.ts'
import type { Storage } from './storage.ts'

/** Long enough for any write that is under way, here or on a worker, to end. */
const grace = 24 * 60 * 60 * 1000

const notHeld = 'folder NOT IN (SELECT folder FROM render_sources)'

export function markGarbage(db: Database, folder: string): void {
  db.run('INSERT OR REPLACE INTO garbage VALUES (?, ?)', folder, Date.now() + grace)
}

export function keepFolder(db: Database, folder: string): void {
  db.run('DELETE FROM garbage WHERE folder = ?', folder)
}

/** Makes a folder garbage, as `removeRow` drops what refers to it. A full disk must not stop what would free it. */
export async function forget(
  db: Database,
  storage: Storage,
  folder: string,
  removeRow: () => void,
): Promise<void> {
  const commit = (): void =>
    db.transaction(() => {
      removeRow()
      markGarbage(db, folder)
    })
  try {
    commit()
  } catch (error) {
    if (!isDiskFull(error)) throw error
    await storage.removeFolder(folder)
    commit()
  }
}

/** Removes those of `folders` that are garbage. They stay listed, in case a late job writes there. */
export async function removeGarbage(db: Database, storage: Storage, folders: string[]): Promise<void> {
  const garbage = folders.filter((folder) =>
    db.get(`SELECT 1 FROM garbage WHERE folder = ? AND ${notHeld}`, folder),
  )
  for (const folder of garbage) await storage.removeFolder(folder)
}

export function listGarbage(db: Database): string[] {
  return db.all<{ folder: string }>('SELECT folder FROM garbage').map(({ folder }) => folder)
}

/** Removes, for the last time, the folders whose grace has passed. */
export async function sweepGarbage(db: Database, storage: Storage): Promise<void> {
  const due = db.all<{ folder: string }>(
    `SELECT folder FROM garbage WHERE due < ? AND ${notHeld}`,
    Date.now(),
  )
  for (const { folder } of due) {
    await storage.removeFolder(folder)
    keepFolder(db, folder)
  }
}
