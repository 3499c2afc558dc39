import { clipsUsing, replaceMedia } from '../../../lib/edit/media.ts'
import { InputError, messageOf } from '../../../lib/errors.ts'
import { findResource, sourceUses } from '../../../lib/mash/sources.ts'
import type { Mash, Media, SettledMash } from '../../../lib/mash/types.ts'
import type { Api } from '../apis/types.ts'
import { RequestError } from '../request.ts'
import type { Found } from './library.ts'
import { under } from './network.ts'
import type { RecordKinds } from './records.ts'
import { sendFile } from './send-file.ts'
import type { Session } from './session.ts'
import type { Transfer } from './types.ts'

type ImportedFile = RecordKinds['file']

interface Upload {
  transfer: Transfer
  /** Undefined once it has failed or was cancelled. */
  done: Promise<Found | undefined>
  stop: AbortController
}

/** Leaves the browser's other connections to a host free for playing and saving. */
const mostAtOnce = 2

/** Keeps imported files in this browser until a server has them. */
export class Uploads {
  transfers: readonly Transfer[] = []
  readonly #uploads = new Map<string, Upload>()
  /** Files that would be gone with the page. */
  readonly #unstored = new Set<string>()
  readonly #queue: (() => void)[] = []
  readonly #finished = new Map<string, Media>()
  #running = 0

  constructor(private readonly session: Session) {}

  get atRisk(): boolean {
    return this.#unstored.size > 0
  }

  get api(): Api | undefined {
    const api = this.session.apiFor('upload')
    return api?.support('upload') === 'request' ? api : undefined
  }

  run(signal: AbortSignal): void {
    const { api } = this
    if (api) for (const file of this.session.library.files) void this.#start(api, file, true)
    signal.addEventListener('abort', () => {
      for (const { stop } of this.#uploads.values()) stop.abort()
      this.#uploads.clear()
    })
  }

  /** Lists a file at once. `uploaded` gives the server's media object, or undefined if it gives none. */
  async add(file: ImportedFile): Promise<{ uploaded?: Promise<Found | undefined> }> {
    const { library, records } = this.session
    const { api } = this
    const { id } = file.media
    library.hold(file)
    library.files.unshift(file)
    this.#unstored.add(id)
    const storing = records.put('file', id, file).then(
      () => void this.#unstored.delete(id),
      (error: unknown) => {
        // With a server on the way to having it, this is no failure of the import.
        if (api) return this.session.notify('keepPageOpen', { name: file.name })
        const { message, code } = this.session.storageError(error)
        this.session.report(new InputError(`${file.name}: ${message}`, code))
      },
    )
    const uploaded = api && this.#start(api, file, false)
    library.changed()
    if (!api) await storing
    return { uploaded }
  }

  /** The server's version of an imported file's media object, once there is one. */
  latest(media: Media): Media {
    return this.#finished.get(media.id) ?? media
  }

  /** A mash from before some uploads ended, with the server's media objects for them. */
  applyTo(mash: SettledMash): SettledMash {
    return mash.media.reduce(
      (result, media) => replaceMedia(result, `id:${media.id}`, this.latest(media)),
      mash,
    )
  }

  /** Forgets a file that no server has, and stops its upload. */
  async drop(id: string): Promise<void> {
    const upload = this.#uploads.get(id)
    upload?.stop.abort()
    this.session.library.blobs.delete(id)
    await this.#release(id)
    if (!upload || !this.api) return
    const { url, init } = this.api.target('upload')
    // The server clears unfinished uploads by itself in time, so a failure here does no harm.
    fetch(under(url, id), { ...init, method: 'DELETE' }).catch(() => {})
  }

  /** Resolves when the server has all of this browser's files that a mash uses, trying refused ones again. */
  async deliver(mash: Mash): Promise<void> {
    const { api } = this
    const used = new Set<string>(sourceUses(mash).map(({ source }) => source))
    const files = this.session.library.files.filter(({ media }) => used.has(`id:${media.id}`))
    for (const file of files)
      if (api && !(await this.#start(api, file, true)))
        throw new InputError(this.session.phrase('notUploaded', { name: file.name }), 'missing_media')
  }

  #start(api: Api, file: ImportedFile, resumed: boolean): Promise<Found | undefined> {
    const { media } = file
    const running = this.#uploads.get(media.id)
    if (running) return running.done
    const stop = new AbortController()
    const onProgress = (progress: number, waiting: boolean): void => {
      upload.transfer = { media, progress, waiting }
      this.#publish()
    }
    const send = (): Promise<Found> =>
      sendFile(api.target('upload'), file, { resumed, signal: stop.signal, onProgress })
    // Another tab may be sending the same file. Pages on plain HTTP have no locks, and rely on the server's offsets.
    const alone = async (): Promise<Found> =>
      isSecureContext
        ? navigator.locks.request(`media-masher ${media.id}`, { signal: stop.signal }, send)
        : send()
    const done = this.#inLane(alone)
      .then((found) => this.#finish(api, file, found))
      .catch((error: unknown) => (stop.signal.aborted ? undefined : this.#fail(file, error)))
      .finally(() => {
        if (this.#uploads.get(media.id) === upload) this.#uploads.delete(media.id)
        this.#publish()
      })
    const upload: Upload = { transfer: { media, progress: 0, waiting: false }, done, stop }
    this.#uploads.set(media.id, upload)
    this.#publish()
    return done
  }

  async #inLane<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.#running < mostAtOnce) this.#running++
    else await new Promise<void>((resolve) => this.#queue.push(resolve))
    try {
      return await task()
    } finally {
      const next = this.#queue.shift()
      if (next) next()
      else this.#running--
    }
  }

  #publish(): void {
    this.transfers = [...this.#uploads.values()].map(({ transfer }) => transfer)
    this.session.changed()
  }

  async #finish(api: Api, { media: own, name, blob }: ImportedFile, answer: Found): Promise<Found> {
    const { library, editor, edits, work } = this.session
    const renamed = own.label !== name && own.label !== answer.label
    const found = renamed ? { ...answer, label: own.label } : answer
    if (renamed && api.support('rename'))
      await api.call('rename', { id: found.id, label: own.label }).catch(this.session.report)
    // The server's facts are of no use with bytes that this browser could not read.
    if (findResource(own)?.decoded) library.blobs.set(found.id, blob)
    else library.blobs.delete(own.id)
    library.listOf(api).set(found.id, found)
    this.#finished.set(own.id, forMash(found))
    const before = editor?.store.committed
    editor?.store.amend((mash) => replaceMedia(mash, `id:${own.id}`, forMash(found)))
    // An API that gives its own ids leaves a saved mash naming one that it does not know.
    if (found.id !== own.id && edits.current && before !== editor?.store.committed)
      edits.current.clean = undefined
    await this.#release(own.id)
    work?.freshness.watchPending()
    return found
  }

  /** A refused file stays while clips show it, and when a later try may do better. */
  async #fail({ media, name }: ImportedFile, error: unknown): Promise<undefined> {
    const { editor, report } = this.session
    const message = messageOf(error)
    const refusal = error instanceof RequestError ? error : undefined
    report(new InputError(message.includes(name) ? message : `${name}: ${message}`, refusal?.code))
    const final = !refusal || [200, 400, 413, 415, 422].includes(refusal.status)
    const used = editor && clipsUsing(editor.store.committed, `id:${media.id}`).length
    if (!findResource(media)?.decoded || (final && !used)) await this.drop(media.id)
    return undefined
  }

  async #release(id: string): Promise<void> {
    const { library, records } = this.session
    library.files = library.files.filter(({ media }) => media.id !== id)
    this.#unstored.delete(id)
    library.changed()
    await records.remove('file', id).catch(() => {})
  }
}

/** Without what a server says of its work on a file, which would soon be out of date in a saved mash. */
export function forMash({ pending, error, expires, updated, ...media }: Found): Media {
  return media
}
