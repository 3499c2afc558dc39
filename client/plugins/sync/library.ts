import type { UploadedMedia } from '../../../lib/api/wire.ts'
import { InputError, messageOf } from '../../../lib/errors.ts'
import { findResource, parseSourceKey } from '../../../lib/mash/sources.ts'
import type { Media, SourceKey } from '../../../lib/mash/types.ts'
import { assetUrl } from '../../shell/asset-url.ts'
import type { SourceLocation } from '../../state/editor.ts'
import type { Api } from '../apis/types.ts'
import { isRecord } from '../request.ts'
import { isPassing } from './network.ts'
import type { RecordKinds } from './records.ts'
import type { Session } from './session.ts'
import type { FindArgs } from './types.ts'

/** What a server may say of a media object or a mash. */
export type Found = Media & Partial<UploadedMedia> & { revision?: number }

/** Stands for this browser's own files among the APIs that can find. */
const localId = '@local'

const retryMilliseconds = 5000

export function foundIn(answer: unknown, api: Api): Found[] {
  const list = answer ?? []
  if (Array.isArray(list) && list.every((item) => isRecord(item) && typeof item.id === 'string'))
    return list as Found[]
  throw new InputError(`${api.options.id}: find must give a list of media objects, each with an id`)
}

/** The media that the APIs offer, and the files that were imported here. */
export class Library {
  revision = 0
  /** Imported files that no server has, newest first. */
  files: RecordKinds['file'][] = []
  /** The bytes of imported files. They stay after an upload, being quicker to read than the server's. */
  readonly blobs = new Map<string, Blob>()
  /** The order in which files were imported, so that none moves in the list as its upload ends. */
  readonly arrivals = new Map<string, number>()
  /** Each API's answer by id, oldest first. */
  readonly #lists = new Map<Api, Map<string, Found>>()
  readonly #asking = new Map<Api, Promise<void>>()
  readonly #failing = new Set<Api>()
  #retry?: ReturnType<typeof setTimeout>

  constructor(private readonly session: Session) {}

  async loadFiles(): Promise<void> {
    this.files = await this.session.records.all('file')
    for (const file of this.files.toReversed()) this.hold(file)
  }

  hold({ media: { id }, blob }: RecordKinds['file']): void {
    this.blobs.set(id, blob)
    this.arrivals.set(id, this.arrivals.size + 1)
  }

  /** The places to choose between. The first also lists the files that no server has. */
  finders(): { id: string; label: string }[] {
    const { apis } = this.session
    const home = this.session.apiFor('upload')
    const finders = [...new Set([home ?? [], apis].flat())].filter((api) => api.support('find'))
    const own = (home ? !home.support('find') : this.session.local)
      ? [{ id: localId, label: this.session.phrase('thisBrowser') }]
      : []
    const named = (api: Api): { id: string; label: string } => {
      const { id, label = api === home ? this.session.phrase('myFiles') : id } = api.options
      return { id, label }
    }
    return [...own, ...finders.map(named)]
  }

  async find({ apiId, fresh }: FindArgs = {}): Promise<Found[]> {
    await this.session.ready()
    const apis = this.session.apis.filter(
      (api) => api.support('find') && (apiId ?? api.options.id) === api.options.id,
    )
    await Promise.all(apis.map((api) => this.#ask(api, fresh)))
    const hasOwn = apiId === undefined || apiId === this.finders()[0]?.id
    const home = this.session.apiFor('upload')
    // An API that takes uploads and cannot list them has still given those of this visit.
    if (hasOwn && home && !home.support('find')) apis.unshift(home)
    const own = hasOwn ? this.files : []
    const found = apis.flatMap((api) => [...this.listOf(api).values()].reverse())
    const rank = ({ id }: Media): number => this.arrivals.get(id) ?? 0
    return [...own.map(({ media }) => media), ...found].sort((a, b) => rank(b) - rank(a))
  }

  #ask(api: Api, fresh = false): Promise<void> {
    const asked = !fresh && this.#asking.get(api)
    if (asked) return asked
    const list = this.listOf(api)
    const before = [...list.keys()]
    const asking = api
      .call('find')
      .then((answer) => {
        const found = foundIn(answer, api)
        for (const id of before) list.delete(id)
        // Whatever arrived meanwhile, such as an upload, is newer than the answer.
        const newer = [...list.values()]
        list.clear()
        for (const media of [...found.toReversed(), ...newer]) list.set(media.id, media)
        this.#failing.delete(api)
        this.session.work?.freshness.watchPending()
      })
      .catch((error: unknown) => {
        this.#asking.delete(api)
        if (!this.#failing.has(api)) this.session.report(error)
        this.#failing.add(api)
        if (!isPassing(error)) return
        clearTimeout(this.#retry)
        // Whoever shows the list asks for it again.
        this.#retry = setTimeout(() => this.changed(), retryMilliseconds)
      })
    this.#asking.set(api, asking)
    return asking
  }

  listOf(api: Api): Map<string, Found> {
    const list = this.#lists.get(api) ?? new Map<string, Found>()
    this.#lists.set(api, list)
    return list
  }

  /** The API that lists an id. */
  ownerOf(id: string): Api | undefined {
    return this.session.apis.find((api) => this.listOf(api).has(id))
  }

  /** Whether the user may rename or remove a media object. */
  allows(method: 'rename' | 'remove', id: string): boolean {
    return this.files.some(({ media }) => media.id === id) || this.ownerOf(id)?.support(method) !== undefined
  }

  known(id: string): Found | undefined {
    const owner = this.ownerOf(id)
    return owner && this.listOf(owner).get(id)
  }

  /** Whether a file that this browser cannot decode is about to get a proxy from the server. */
  awaitsProxy(source: SourceKey): boolean {
    const { session } = this
    const sources = session.editor?.sources
    const { mediaId: id } = parseSourceKey(source)
    if (!id || !sources?.faultOf(source) || !sources.factsOf(source)) return false
    if (!session.apiFor('upload')?.support('proxy')) return false
    const known = this.known(id)
    return known
      ? known.expires !== undefined && !known.error && !findResource(known, 'proxy')
      : this.files.some(({ media }) => media.id === id)
  }

  /** Whether a failure of the player is only the wait for a proxy, and so nothing to report. */
  excuses(error: unknown): boolean {
    const { editor } = this.session
    return (editor?.store.mash.media ?? []).some(
      ({ id }) => this.awaitsProxy(`id:${id}`) && editor?.sources.faultOf(`id:${id}`) === messageOf(error),
    )
  }

  changed(): void {
    this.revision++
    this.session.changed()
  }

  async locate(media: Media, type: string): Promise<SourceLocation | undefined> {
    const { session } = this
    await session.ready()
    const blob =
      type === 'raw' && (this.blobs.get(media.id) ?? (await session.records.get('file', media.id))?.blob)
    if (blob) return blob
    const work = session.apiFor('upload') && (await session.loadWork().catch(() => undefined))
    const { endpoint, init } =
      findResource((await work?.freshness.current(media)) ?? media, type)?.request ?? {}
    return endpoint ? { url: this.urlOf(endpoint), init } : undefined
  }

  /** What is no URL at all is left for the request to refuse by name. */
  urlOf(endpoint: string): string {
    try {
      return endpoint.startsWith('@mashermedia/')
        ? assetUrl(endpoint)
        : new URL(endpoint, document.baseURI).href
    } catch {
      return endpoint
    }
  }
}
