import type { Database } from '../store/database.ts'
import { HttpError } from './errors.ts'

/** The bytes of a user's uploads, mashes and renders. */
export function usedBytes(db: Database, user: string): number {
  const sums = ['uploads', 'mashes', 'renders'].map(
    (table) => `(SELECT total(bytes) FROM ${table} WHERE user = ?1)`,
  )
  return db.get<{ bytes: number }>(`SELECT ${sums.join(' + ')} AS bytes`, user)?.bytes ?? 0
}

export function checkQuota(quotaBytes: number, bytes: number): void {
  if (bytes <= quotaBytes) return
  const message = `This would bring your storage to ${bytes} bytes, past the "quotaBytes" limit of ${quotaBytes}`
  throw new HttpError(413, 'quota_exceeded', message)
}
