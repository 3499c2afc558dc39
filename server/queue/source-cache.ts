import { stat } from 'node:fs/promises'
import { join } from 'node:path'
import { pathsIn, removeAll, unlessMissing } from '../store/files.ts'
import type { StorageSettings } from '../store/storage.ts'

const hour = 60 * 60 * 1000

/** Where a machine keeps one user's downloads, and what it has learnt of their files. */
export function sourceCache(data: string, scope = ''): string {
  return join(data, 'source-cache', scope)
}

/** Removes what no render has begun with for a day, and past `cacheBytes` what none has for an hour. */
export async function sweepSourceCache({ data, cacheBytes }: StorageSettings): Promise<void> {
  const files: { path: string; size: number; age: number }[] = []
  for (const user of await pathsIn(sourceCache(data)))
    for (const path of await pathsIn(join(user, 'sources'))) {
      const stats = await stat(path).catch(unlessMissing)
      if (stats) files.push({ path, size: stats.size, age: Date.now() - stats.mtimeMs })
    }
  let bytes = 0
  for (const { path, size, age } of files.sort((a, b) => a.age - b.age))
    if (age > ((bytes += size) > cacheBytes ? hour : 24 * hour)) await removeAll(path)
}
