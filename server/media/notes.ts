// What has been learnt of files, kept on disk. A note only saves work, so one that is lost is no error.
import { createHash } from 'node:crypto'
import { readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { draftEnding, writeWhole } from './write-whole.ts'

/** Raise it whenever a note of the same file would come out differently. */
export const notesVersion = 6

/** Where the note of one `kind` about `subject` is kept. */
export function notePath(directory: string, kind: string, subject: string): string
export function notePath(directory: string | undefined, kind: string, subject: string): string | undefined
export function notePath(directory: string | undefined, kind: string, subject: string): string | undefined {
  const hash = createHash('sha256').update(`${notesVersion}:${subject}`).digest('hex').slice(0, 40)
  return directory === undefined ? undefined : join(directory, 'sources', `${hash}.${kind}`)
}

/** Marks a note as used, as the ones unused for longest are removed first. False if it is not there. */
export async function touchNote(path: string): Promise<boolean> {
  return utimes(path, new Date(), new Date()).then(
    () => true,
    (error: NodeJS.ErrnoException) => error.code !== 'ENOENT' && error.code !== 'ENOTDIR',
  )
}

export async function readNote(path: string | undefined): Promise<Buffer | undefined> {
  return path && (await touchNote(path)) ? readFile(path).catch(() => undefined) : undefined
}

export async function readJsonNote<Note>(path: string | undefined): Promise<Note | undefined> {
  try {
    return JSON.parse(String(await readNote(path))) as Note
  } catch {
    return undefined
  }
}

export async function writeNote(path: string | undefined, note: string | Uint8Array): Promise<void> {
  if (path) await writeWhole(path, (draft) => writeFile(draft, note)).catch(() => {})
}

const hour = 60 * 60_000
const longestUnused = 30 * 24 * hour

/**
 * Removes notes and downloads unused for a month, and then the least recently used until the rest fit in
 * `maxBytes`. What was used in the last six hours stays, as a render may be reading it. It looks once an hour.
 */
export async function pruneNotes(directory: string, maxBytes: number): Promise<void> {
  const stamp = notePath(directory, 'pruned', '')
  const folder = dirname(stamp)
  const ageOf = (path: string): Promise<{ path: string; age: number; size: number }> =>
    stat(path).then(
      ({ mtimeMs, size }) => ({ path, age: Date.now() - mtimeMs, size }),
      () => ({ path, age: Infinity, size: 0 }),
    )
  if ((await ageOf(stamp)).age < hour) return
  const names = await readdir(folder).catch(() => [])
  if (names.length) await writeNote(stamp, '')
  const notes = await Promise.all(names.map((name) => ageOf(join(folder, name))))
  let bytes = 0
  for (const { path, age, size } of notes.sort((a, b) => a.age - b.age)) {
    const unwanted = path.endsWith(draftEnding) || age > longestUnused || bytes + size > maxBytes
    if (unwanted && age > 6 * hour) await rm(path, { force: true }).catch(() => {})
    else bytes += size
  }
}
