import { createHash } from 'node:crypto'
import { createReadStream } from 'node:fs'
import { access, constants, stat } from 'node:fs/promises'
import { hostname } from 'node:os'
import { resolve } from 'node:path'
import { InputError } from '../../lib/errors.ts'
import { notePath, readJsonNote, writeNote } from './notes.ts'
import type { GraphFile, ReadOptions } from './types.ts'

/** Up to this size, hashing costs no more than looking a hash up. */
const smallFileBytes = 1 << 20
/** File systems stamp times coarsely, so a file this fresh could change again and keep its stamps. */
const settledMilliseconds = 2000

const problems: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  ERR_INVALID_ARG_VALUE: 'there is no such file',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go round in a circle',
  EACCES: 'the file may not be read',
  EPERM: 'the file may not be read',
}

/** Turns the system's error into one that names the file as the user did, and gives away no path. */
export function fileError(name: string, error: unknown): unknown {
  const problem = problems[(error as NodeJS.ErrnoException).code ?? '']
  return problem ? new InputError(`${name}: ${problem}`, 'missing_file') : error
}

export async function hashFile(path: string, signal?: AbortSignal): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of createReadStream(path, { highWaterMark: smallFileBytes, signal }))
    hash.update(chunk as Buffer)
  return hash.digest('hex')
}

/**
 * Fingerprints a file by the SHA-256 of its content. A large file is hashed once: the hash is kept under its
 * inode and change time, which, unlike the modification time, no program can put back. With nowhere to keep
 * the hash, those alone are its fingerprint.
 */
export async function graphFile(
  location: string,
  name: string,
  options: ReadOptions = {},
): Promise<GraphFile> {
  const path = resolve(location)
  try {
    const stats = await stat(path, { bigint: true })
    if (!stats.isFile()) throw new InputError(`${name}: it is not a file`, 'missing_file')
    await access(path, constants.R_OK)
    const size = Number(stats.size)
    const settled = Date.now() - Number(stats.ctimeMs) > settledMilliseconds
    if (size <= smallFileBytes || !settled)
      return { path, name, fingerprint: await hashFile(path, options.signal) }

    const identity = [hostname(), stats.dev, stats.ino, size, stats.mtimeNs, stats.ctimeNs].join(':')
    const note = notePath(options.cacheDirectory, 'hash', identity)
    if (!note) return { path, name, fingerprint: createHash('sha256').update(identity).digest('hex') }
    let fingerprint = await readJsonNote<string>(note)
    if (!fingerprint) {
      fingerprint = await hashFile(path, options.signal)
      await writeNote(note, JSON.stringify(fingerprint))
    }
    return { path, name, fingerprint }
  } catch (error) {
    options.signal?.throwIfAborted()
    throw fileError(name, error)
  }
}
