import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { availableParallelism, tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { InputError } from '../../../lib/errors.ts'
import { defaultLimits, type Limits } from '../../../lib/mash/limits.ts'
import { findMedia, findResource, parseSourceKey } from '../../../lib/mash/sources.ts'
import type { Mash, SourceKey } from '../../../lib/mash/types.ts'
import { graphFile, hashFile } from '../../media/fingerprint.ts'
import { notePath, pruneNotes, readJsonNote, touchNote, writeNote } from '../../media/notes.ts'
import { writeWhole } from '../../media/write-whole.ts'
import { probeFile } from '../../media/probe.ts'
import type { GraphFile, MediaFile } from '../../media/types.ts'
import type { Loader } from '../types.ts'
import type { DownloadLimits } from './download.ts'
import { resolvePath } from './paths.ts'
import { takeTurns } from './turns.ts'

export interface NodeLoaderOptions {
  /** Where relative paths start. */
  directory: string
  /** Refuses every path that leads out of `directory`. */
  confine?: boolean
  /** Keeps downloads, fingerprints and probes between runs. Give each user their own. */
  cacheDirectory?: string
  /** Asked first, with a media object's id or else a `src`, and then with the media object's endpoint as `src`. */
  findUpload?: (source: {
    mediaId?: string
    src?: string
  }) => Promise<(Omit<GraphFile, 'fingerprint'> & { fingerprint?: string }) | undefined>
  /** Lets downloads reach this machine and its network. */
  allowPrivateAddresses?: boolean
  limits?: Limits
  /** The size defaults to the limit on an upload. */
  download?: Partial<DownloadLimits>
}

const mostCachedBytes = 20e9

/** The headers of a resource's `request.init`, but for those that steer the connection itself. */
function headersOf(init: Record<string, unknown> | undefined): Record<string, string> {
  const entries = Object.entries(init?.headers ?? {}).filter(
    ([name, value]) =>
      typeof value === 'string' &&
      !/^(host|connection|upgrade|range|expect|content-.*|transfer-.*)$/i.test(name),
  )
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), String(value)]))
}

/** Signed addresses keep their secrets, and data URLs their bulk, out of messages. */
function shortName(src: string): string {
  if (/^data:/i.test(src)) return `${src.slice(0, 40)}…`
  return /^https?:/i.test(src) ? src.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//') : src
}

/** Has those who ask while the work is under way share it. */
function share<Result>(
  running: Map<string, Promise<Result>>,
  key: string,
  work: () => Promise<Result>,
): Promise<Result> {
  if (!running.has(key))
    running.set(
      key,
      work().finally(() => running.delete(key)),
    )
  return running.get(key)!
}

/** Finds the files of a mash on disk, among a user's uploads or on the web. */
export class NodeLoader implements Loader {
  readonly #options: NodeLoaderOptions
  readonly #fetching = new Map<string, Promise<string>>()
  readonly #probing = new Map<string, Promise<MediaFile>>()
  /** A mash may name thousands of files, and callers ask for them all at once. */
  readonly #inTurn = takeTurns(Math.max(4, availableParallelism()))
  #temporary?: Promise<string>

  constructor(options: NodeLoaderOptions) {
    this.#options = options
  }

  get cacheDirectory(): string | undefined {
    return this.#options.cacheDirectory
  }

  file(source: SourceKey, mash: Mash, signal?: AbortSignal): Promise<GraphFile> {
    return this.#inTurn(() => this.#find(source, mash, signal))
  }

  async media(source: SourceKey, mash: Mash, signal?: AbortSignal): Promise<MediaFile> {
    const file = await this.file(source, mash, signal)
    const { cacheDirectory, limits } = this.#options
    const probe = (): Promise<MediaFile> =>
      this.#inTurn(() => probeFile(file, { cacheDirectory, limits, signal }))
    return { ...(await share(this.#probing, file.fingerprint, probe)), ...file }
  }

  /** Removes what was downloaded or, where there is a cache directory, what has long been unused in it. */
  async dispose(): Promise<void> {
    if (this.cacheDirectory) await pruneNotes(this.cacheDirectory, mostCachedBytes)
    const folder = this.#temporary
    this.#temporary = undefined
    if (folder) await rm(await folder, { recursive: true, force: true })
  }

  async #find(source: SourceKey, mash: Mash, signal?: AbortSignal): Promise<GraphFile> {
    signal?.throwIfAborted()
    const { findUpload, cacheDirectory, directory, confine = false } = this.#options
    const { mediaId, src: given } = parseSourceKey(source)
    const media = findMedia(mash, mediaId)
    const request = findResource(media)?.request
    const src = given ?? request?.endpoint
    const upload =
      (await findUpload?.({ mediaId, src: given })) ??
      (src && !given ? await findUpload?.({ src }) : undefined)
    if (upload?.fingerprint) return { ...upload, fingerprint: upload.fingerprint }
    if (upload) return graphFile(upload.path, upload.name, { cacheDirectory, signal })
    if (!src) {
      const problem = media ? 'has no resource with a request.endpoint' : 'is not in the mash'
      throw new InputError(`The media "${mediaId}" ${problem}`, 'missing_file')
    }
    const name = media?.label ? `${media.label} (${shortName(src)})` : shortName(src)
    if (/^blob:|^(?!https?:|file:)[a-z][\w+.-]+:\/\//i.test(src))
      throw new InputError(
        `${name}: only paths and http, https and data addresses can be loaded`,
        'missing_file',
      )
    if (/^(https?|data):/i.test(src)) return this.#fetch(src, name, headersOf(request?.init), signal)
    const path = await resolvePath(src, name, resolve(directory), confine)
    return graphFile(path, name, { cacheDirectory, signal })
  }

  async #fetch(
    src: string,
    name: string,
    headers: Record<string, string>,
    signal?: AbortSignal,
  ): Promise<GraphFile> {
    const { cacheDirectory, allowPrivateAddresses = false, limits = defaultLimits } = this.#options
    if (!URL.canParse(src)) throw new InputError(`${name}: it is not a valid address`, 'missing_file')
    const url = Object.assign(new URL(src), { hash: '' })
    const folder = cacheDirectory ?? (await (this.#temporary ??= mkdtemp(join(tmpdir(), 'media-masher-'))))
    const path = notePath(folder, 'download', JSON.stringify([url, headers, allowPrivateAddresses]))
    const save = async (draft: string): Promise<void> => {
      if (url.protocol === 'data:') {
        const response = await fetch(url).catch(() => {
          throw new InputError(`${name}: it is not a valid data address`, 'missing_file')
        })
        return writeFile(draft, new Uint8Array(await response.arrayBuffer()))
      }
      const { download } = await import('./download.ts')
      const allows = allowPrivateAddresses ? (): boolean => true : undefined
      await download(url, draft, {
        maxBytes: limits.uploadBytes,
        ...this.#options.download,
        name,
        headers,
        allows,
        signal,
      })
    }
    // Marking a download as used moves its change time, so its hash cannot be remembered in the usual way.
    const fingerprint = await share(this.#fetching, path, async () => {
      const known = (await touchNote(path)) && (await readJsonNote<string>(`${path}.hash`))
      if (known) return known
      const hash = await writeWhole(path, (draft) => save(draft).then(() => hashFile(draft, signal)))
      await writeNote(`${path}.hash`, JSON.stringify(hash))
      return hash
    })
    return { path, name, fingerprint }
  }
}
