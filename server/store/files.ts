import { open, readdir, rm, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { messageOf } from '../../lib/errors.ts'

export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code
  return typeof code === 'string' ? code : undefined
}

export function isDiskFull(error: unknown): boolean {
  const { log = '' } = Object(error) as { log?: string }
  return (
    ['ENOSPC', 'EDQUOT', 'SQLITE_FULL'].includes(codeOf(error) ?? '') ||
    /no space left on device|disk quota exceeded|disk is full/i.test(messageOf(error) + log)
  )
}

/** For `.catch`: a missing file gives undefined. */
export function unlessMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error
  return undefined
}

export async function sizeOf(file: string): Promise<number | undefined> {
  return (await stat(file).catch(unlessMissing))?.size
}

export function removeAll(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, maxRetries: 3 })
}

async function flush(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags)
  await handle.sync().finally(() => handle.close())
}

export function flushFile(file: string): Promise<void> {
  return flush(file, 'r+')
}

/** Makes a new name in a folder survive a power cut, where the file system offers that. */
export function flushFolder(folder: string): Promise<void> {
  return flush(folder, 'r').catch(() => undefined)
}

export async function pathsIn(folder: string): Promise<string[]> {
  return ((await readdir(folder).catch(unlessMissing)) ?? []).map((name) => join(folder, name))
}

/** Removes the entries of a folder that have not changed for `seconds`. */
export async function removeStale(
  folder: string,
  seconds: number,
  inUse?: (path: string) => boolean,
): Promise<void> {
  for (const path of await pathsIn(folder)) {
    const changed = (await stat(path).catch(unlessMissing))?.mtimeMs
    if (changed !== undefined && Date.now() - changed > seconds * 1000 && !inUse?.(path))
      await removeAll(path)
  }
}
