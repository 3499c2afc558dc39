import { InputError, messageOf } from '../../../lib/errors.ts'
import type { SourceFacts } from '../../../lib/mash/types.ts'
import type { SourceLocation } from '../../state/editor.ts'
import { openFile } from './open.ts'
import { Peaks } from './peaks.ts'
import { Thumbnails } from './thumbnails.ts'
import type { Lease, Need, OpenFile, Origin } from './types.ts'

/** Files that nobody is reading are closed, oldest first, once they hold more than this many bytes. */
const mostIdleWeight = 192 * 2 ** 20
const mostProbesAtOnce = 4
/** Milliseconds after which a failure is forgotten. Browsers take back decoders that lie idle for a minute. */
const forgiveAfter = 45_000

interface Entry {
  opening: Promise<OpenFile>
  file?: OpenFile
  users: number
}

interface Choice {
  resourceType: Promise<string>
  /** Resources that opened, but failed when they were read, and how often. */
  failures: Map<string, number>
  failedAt?: number
  fault?: InputError
}

function serves(file: OpenFile, need: Need): boolean {
  return Boolean(need === 'sound' ? file.sound || !file.facts.hasAudio : file.frames)
}

function undecodable({ name }: Origin, need: Need, reason?: unknown): InputError {
  const detail = reason === undefined ? '' : ` (${messageOf(reason)})`
  return new InputError(
    `This browser cannot decode the ${need === 'sound' ? 'sound' : 'picture'} of ${name}${detail}`,
    'undecodable',
  )
}

/** The open files of one editor. */
export class Library {
  readonly thumbnails = new Thumbnails(this)
  readonly peaks = new Peaks(this)
  /** In order of last use. */
  readonly #entries = new Map<string, Entry>()
  readonly #choices = new Map<string, Choice>()
  readonly #probeLanes = Array<Promise<unknown>>(mostProbesAtOnce).fill(Promise.resolve())
  #disposed = false

  async probe(location: SourceLocation, name: string): Promise<SourceFacts> {
    const file = await openFile(() => Promise.resolve(location), name)
    file.close()
    return file.facts
  }

  facts(origin: Origin): Promise<SourceFacts> {
    const facts = this.#probeLanes.shift()!.then(async () => {
      const lease = await this.openResource(origin, 'raw').catch((error: unknown) =>
        this.openResource(origin, 'proxy').catch(() => Promise.reject(error as Error)),
      )
      lease.release()
      return lease.file.facts
    })
    this.#probeLanes.push(facts.catch(() => {}))
    return facts
  }

  /** The original or the proxy, whichever meets the need. A failure is recorded as the source's fault. */
  async open(origin: Origin, need: Need): Promise<Lease> {
    const key = `${origin.id} ${need}`
    const failures = new Map<string, number>()
    const choice = this.#choices.get(key) ?? { failures, resourceType: this.#choose(origin, need, failures) }
    this.#choices.set(key, choice)
    try {
      if (choice.fault) throw choice.fault
      const type = await choice.resourceType
      const lease = await this.openResource(origin, type)
      const fail = (error: unknown): boolean => {
        // Several readers of one file fail together, which counts once.
        if (!lease.fail(error)) return !this.#disposed
        if (Date.now() - (choice.failedAt ?? 0) > forgiveAfter) choice.failures.clear()
        choice.failedAt = Date.now()
        choice.failures.set(type, (choice.failures.get(type) ?? 0) + 1)
        choice.resourceType = this.#choose(origin, need, choice.failures, error)
        choice.resourceType.catch(origin.fail)
        return !this.#disposed
      }
      return { ...lease, fail }
    } catch (error) {
      if (error instanceof InputError) choice.fault = error
      origin.fail(error)
      throw error
    }
  }

  async openResource(origin: Origin, type: string): Promise<Lease> {
    if (this.#disposed) throw new DOMException('The editor was removed', 'AbortError')
    const key = `${origin.id} ${type}`
    const entry = this.#entries.get(key) ?? {
      opening: openFile(() => origin.locate(type), origin.name),
      users: 0,
    }
    this.#entries.delete(key)
    this.#entries.set(key, entry)
    entry.users++
    const drop = (): boolean => this.#entries.get(key) === entry && this.#entries.delete(key)
    try {
      entry.file = await entry.opening
    } catch (error) {
      drop()
      throw error
    }
    let released = false
    const release = (): void => {
      if (released) return
      released = true
      if (--entry.users) return
      if (this.#entries.get(key) === entry) this.#trim()
      else entry.file?.close()
    }
    return { file: entry.file, fail: drop, release }
  }

  dispose(): void {
    this.#disposed = true
    this.thumbnails.dispose()
    for (const { opening } of this.#entries.values())
      opening.then(
        (file) => file.close(),
        () => {},
      )
    this.#entries.clear()
  }

  /** A decoder can be taken away and a connection can drop, so a resource is given up on its second failure. */
  async #choose(
    origin: Origin,
    need: Need,
    failures: Map<string, number>,
    reason?: unknown,
  ): Promise<string> {
    const order =
      need === 'preview' || (need === 'exact' && showsWrongly(origin)) ? ['proxy', 'raw'] : ['raw', 'proxy']
    let fault: unknown = undecodable(origin, need, reason)
    for (const type of order.filter((type) => (failures.get(type) ?? 0) < 2)) {
      try {
        const lease = await this.openResource(origin, type)
        lease.release()
        if (serves(lease.file, need)) return type
      } catch (error) {
        // A file whose facts are declared is media, so the lack is this browser's.
        const isMedia = error instanceof InputError && error.code === 'not_media' && origin.media
        if (type === 'raw' && !isMedia) fault = error
      }
    }
    throw fault
  }

  #trim(): void {
    const idle = [...this.#entries].filter(([, { users }]) => !users)
    let weight = idle.reduce((sum, [, { file }]) => sum + (file?.weight ?? 0), 0)
    // The newest stays whatever it weighs, as it is about to be asked for again.
    for (const [key, { file }] of idle.slice(0, -1)) {
      if (weight <= mostIdleWeight) return
      weight -= file?.weight ?? 0
      this.#entries.delete(key)
      file?.close()
    }
  }
}

function showsWrongly({ media }: Origin): boolean {
  return (
    media?.resources?.some(({ type, decoded }) => type === 'proxy' && decoded?.reason !== 'heavy') ?? false
  )
}
