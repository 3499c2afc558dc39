import type { Readable } from 'node:stream'
import { InputError } from '../../lib/errors.ts'
import type { PartCache } from '../rendering/types.ts'
import { codeOf } from './files.ts'
import { FolderStorage } from './folder-storage.ts'

/** Both ends are included. */
export interface ByteRange {
  start: number
  end: number
}

/** The files that the server and its workers share, by keys that look like relative paths. */
export interface Storage {
  /** Finished segments and sound. */
  readonly parts: PartCache
  /** Takes `file` away. It appears under `key` whole and for good, or not at all. */
  move(file: string, key: string, signal?: AbortSignal): Promise<void>
  write(key: string, content: string | Uint8Array): Promise<void>
  /** Undefined for a missing key. */
  size(key: string): Promise<number | undefined>
  /** Undefined for a missing key. */
  read(key: string, range?: ByteRange): Promise<Readable | undefined>
  /** Where the key is on this machine, if this storage is a folder. */
  pathOf(key: string): string | undefined
  removeFolder(folder: string): Promise<void>
  /** Brings the parts within their limit, where they do not see to that themselves. */
  trimParts?(): Promise<void>
  /** Rejects, plainly, if the storage cannot be reached or written. */
  check(): Promise<void>
  close?(): void
}

export interface StorageSettings {
  /** The data folder. */
  data: string
  /** A bucket to keep files in, as `s3://bucket/prefix?endpoint=...&region=...`. Without one they go in `data`. */
  storage?: string
  /** How much of finished segments and sound is kept for later renders. */
  cacheBytes: number
}

/** Names the optional packages that an import needs, when they are not installed. */
export function needsPackages(flag: string, packages: string): (error: unknown) => never {
  return (error) => {
    if (codeOf(error) !== 'ERR_MODULE_NOT_FOUND') throw error
    throw new InputError(`${flag} needs packages that are not installed. Run: npm install ${packages}`)
  }
}

export async function openStorage({ data, storage, cacheBytes }: StorageSettings): Promise<Storage> {
  if (!storage) return new FolderStorage(data, cacheBytes)
  const { BucketStorage } = await import('./bucket-storage.ts').catch(
    needsPackages('--storage', '@aws-sdk/client-s3 @aws-sdk/lib-storage'),
  )
  return new BucketStorage(storage, cacheBytes)
}
