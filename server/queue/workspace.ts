import { createWriteStream } from 'node:fs'
import { mkdir } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { FFmpegError } from '../../ffmpeg/index.ts'
import { InputError } from '../../lib/errors.ts'
import { notePath, readNote, touchNote, writeNote } from '../media/notes.ts'
import { probeFile } from '../media/probe.ts'
import type { GraphFile, MediaFile } from '../media/types.ts'
import { removeAll } from '../store/files.ts'
import { randomName, scopeOf } from '../store/keys.ts'
import type { Storage } from '../store/storage.ts'
import type { UploadRef } from './jobs.ts'
import { Relay } from './relay.ts'
import type { Scratch } from './scratch.ts'
import type { JobSettings } from './settings.ts'
import { sourceCache } from './source-cache.ts'

export interface JobContext {
  settings: JobSettings
  storage: Storage
  scratch: Scratch
}

/** The notes of a probe. Their names cover its version, so a later release makes its own. */
function notesOf(
  { folder, fingerprint }: Pick<UploadRef, 'folder' | 'fingerprint'>,
  data: string,
): { path: string; key: string }[] {
  return ['json', 'packets']
    .map((kind) => notePath(sourceCache(data, scopeOf(folder)), kind, fingerprint))
    .map((path) => ({ path, key: `${folder}/${basename(path)}` }))
}

/** Probes a whole file, and keeps what was learnt beside the upload, so that no other machine reads it all. */
export async function probeAndShare(
  file: GraphFile,
  folder: string,
  { settings, storage }: JobContext,
  signal?: AbortSignal,
): Promise<MediaFile> {
  const { data, limits } = settings
  const media = await probeFile(file, { cacheDirectory: sourceCache(data, scopeOf(folder)), limits, signal })
  for (const { path, key } of notesOf({ ...file, folder }, data)) {
    const note = await readNote(path)
    if (note) await storage.write(key, note)
  }
  return media
}

/** A folder to work in, and the uploads that the work reads. */
export class Workspace {
  readonly folder: string
  readonly relay: Relay
  /** The user's name for each path and URL that FFmpeg is given. */
  private readonly names = new Map<string, string>()

  constructor(private readonly context: JobContext) {
    this.folder = context.scratch.next()
    this.relay = new Relay(context.storage)
  }

  async newFolder(): Promise<string> {
    const folder = join(this.folder, randomName())
    await mkdir(folder, { recursive: true })
    return folder
  }

  private async checkStored({ key, name, bytes }: UploadRef): Promise<void> {
    const size = await this.context.storage.size(key)
    if (size === undefined) throw new InputError(`${name}: its file is missing from storage`, 'missing_file')
    if (size !== bytes)
      throw new InputError(
        `${name}: its stored file is damaged (${size} bytes, not ${bytes})`,
        'damaged_file',
      )
  }

  /** The whole file, on this machine. */
  async file(upload: UploadRef, signal?: AbortSignal): Promise<GraphFile> {
    const { storage } = this.context
    const { key, name, fingerprint } = upload
    await this.checkStored(upload)
    let path = storage.pathOf(key)
    if (!path) {
      path = join(await this.newFolder(), basename(key))
      await pipeline((await storage.read(key)) ?? [], createWriteStream(path), { signal })
    }
    return { path, name, fingerprint }
  }

  /** False when storage has no notes of this version. */
  private async fetchNotes(upload: UploadRef): Promise<boolean> {
    const { storage, settings } = this.context
    const found = notesOf(upload, settings.data).map(async ({ path, key }) => {
      if (await touchNote(path)) return true
      const note = await storage.read(key)
      if (note) await writeNote(path, await buffer(note))
      return note !== undefined
    })
    // Only video has the second.
    return (await Promise.all(found))[0] ?? false
  }

  /** A file in a bucket stays there, and is read when it is shown, in ranges. */
  async media(upload: UploadRef, signal?: AbortSignal): Promise<MediaFile> {
    const { storage, settings } = this.context
    const { key, folder, name, fingerprint } = upload
    if (!(await this.fetchNotes(upload)))
      return probeAndShare(await this.file(upload, signal), folder, this.context, signal)
    await this.checkStored(upload)
    const path = storage.pathOf(key)
    const place = path ? { path } : { path: join(this.folder, key), url: await this.relay.urlOf(upload) }
    const options = {
      cacheDirectory: sourceCache(settings.data, scopeOf(folder)),
      limits: settings.limits,
      signal,
    }
    this.names.set(place.url ?? place.path, name)
    return { ...(await probeFile({ ...place, name, fingerprint }, options)), ...place }
  }

  /** Fails if a read from the bucket did, and calls the files in a failure by the user's names for them. */
  async guard<Result>(work: Promise<Result>): Promise<Result> {
    try {
      return await work.finally(() => this.relay.throwIfFailed())
    } catch (error) {
      if (error instanceof FFmpegError)
        for (const [address, name] of this.names) error.message = error.message.split(address).join(name)
      throw error
    }
  }

  async close(): Promise<void> {
    await this.relay.close()
    await removeAll(this.folder)
  }
}
