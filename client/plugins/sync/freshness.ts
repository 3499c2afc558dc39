import { refreshMedia } from '../../../lib/edit/media.ts'
import { findMedia, findResource } from '../../../lib/mash/sources.ts'
import type { Media } from '../../../lib/mash/types.ts'
import type { Editor } from '../../state/editor.ts'
import type { Api } from '../apis/types.ts'
import { foundIn, type Found } from './library.ts'
import { pause } from './network.ts'
import type { Session } from './session.ts'
import { forMash } from './uploads.ts'

/** A URL counts as expired this long before it is. */
const marginMilliseconds = 30_000
/** This device's clock may be wrong, so no URL is trusted for longer than this. */
const trustMilliseconds = 300_000
const mostIds = 200

function kindsOf(media: Media | undefined): string {
  return (media?.resources ?? []).map(({ type }) => type).join()
}

/** Keeps what is known of uploads up to date: their signed URLs, and the resources that a server makes later. */
export class Freshness {
  /** When each id was last asked about. One that the server does not list is somebody else's. */
  readonly #asked = new Map<string, number>()
  readonly #proxiesAsked = new Set<string>()
  #batch?: { ids: Set<string>; done: Promise<void> }
  #signal = AbortSignal.abort()
  #polling?: AbortSignal
  #unreachable = false

  constructor(private readonly session: Session) {}

  get #api(): Api | undefined {
    const api = this.session.apiFor('upload')
    return api?.support('find') === 'request' ? api : undefined
  }

  run(editor: Editor, signal: AbortSignal): void {
    this.#signal = signal
    signal.addEventListener(
      'abort',
      editor.sources.subscribe(() => this.#mendFaults(editor)),
    )
    this.watchPending()
  }

  /** The server's own version of a media object, with URLs that work. Undefined if it has none. */
  async current(media: Media): Promise<Media | undefined> {
    const api = this.#api
    if (!api) return undefined
    const { library } = this.session
    const list = library.listOf(api)
    let { id } = media
    if (id.startsWith('src:')) {
      const name = id.slice(4).replace(/^\.\//, '')
      if (/^([a-z][a-z\d+.-]*:|\/)/i.test(name)) return undefined
      id = (await library.find({ apiId: api.options.id })).find((found) => found.name === name)?.id ?? ''
    }
    if (!id || library.files.some((file) => file.media.id === id)) return undefined
    const known = list.get(id)
    const now = Date.now()
    if (known && !this.#asked.has(id)) this.#asked.set(id, now)
    const old = now - (this.#asked.get(id) ?? 0) > trustMilliseconds
    if (known ? known.expires && (old || known.expires - marginMilliseconds < now) : old)
      await this.#refresh(api, [id])
    const found = list.get(id)
    // An id alone does not make a page's own media object one of the uploads.
    return found && (found.expires || !findResource(media)?.request?.endpoint) ? found : undefined
  }

  /** Asks about pending work until there is none. */
  watchPending(): void {
    const api = this.#api
    const signal = this.#signal
    if (!api || this.#polling === signal) return
    const pending = (): string[] =>
      [...this.session.library.listOf(api).values()]
        .filter((found) => found.pending?.length)
        .map(({ id }) => id)
    const poll = async (): Promise<void> => {
      for (let attempt = 1; !signal.aborted && (this.#unreachable || pending().length); attempt++) {
        await pause(attempt, signal)
        const used = this.#unreachable
          ? (this.session.editor?.store.mash.media ?? []).map(({ id }) => id)
          : []
        if (!signal.aborted) await this.#refresh(api, [...pending(), ...used])
      }
      if (this.#polling === signal) this.#polling = undefined
    }
    this.#polling = signal
    void poll()
  }

  /** Calls made at about the same time share one request. */
  #refresh(api: Api, wanted: string[]): Promise<void> {
    const ids = this.#batch?.ids ?? new Set<string>()
    for (const id of wanted) ids.add(id)
    const send = async (): Promise<void> => {
      await new Promise((resolve) => setTimeout(resolve))
      this.#batch = undefined
      const all = [...ids]
      const wasUnreachable = this.#unreachable
      this.#unreachable = false
      try {
        for (let at = 0; at < all.length; at += mostIds) await this.#ask(api, all.slice(at, at + mostIds))
        if (wasUnreachable) this.session.work?.reconnected()
      } catch {
        this.#unreachable = true
      }
      this.watchPending()
    }
    return (this.#batch ??= { ids, done: send() }).done
  }

  async #ask(api: Api, ids: string[]): Promise<void> {
    const { library, editor } = this.session
    const list = library.listOf(api)
    const answer = new Map(foundIn(await api.call('find', { ids }), api).map((found) => [found.id, found]))
    let changed = false
    for (const id of ids) {
      this.#asked.set(id, Date.now())
      const [before, found] = [list.get(id), answer.get(id)]
      if (found) list.set(id, found)
      else list.delete(id)
      if (
        !before ||
        (kindsOf(before) === kindsOf(found) && before.pending?.join() === found?.pending?.join())
      )
        continue
      changed = true
      if (found?.error && !before.error) this.session.report(new Error(found.error.message))
    }
    for (const found of answer.values()) {
      const listed = editor && findMedia(editor.store.mash, found.id)
      if (listed && findResource(found, 'proxy') && !findResource(listed, 'proxy'))
        editor.store.amend((mash) => refreshMedia(mash, forMash(found)))
    }
    if (changed) library.changed()
  }

  /** A file that fails here may need a proxy that the server would not have made, or a server that is back. */
  #mendFaults({ store, sources }: Editor): void {
    const api = this.#api
    for (const { id } of api ? store.mash.media : []) {
      if (!api || this.#proxiesAsked.has(id) || !sources.faultOf(`id:${id}`)) continue
      const known: Found | undefined = this.session.library.listOf(api).get(id)
      if (!known) continue
      this.#proxiesAsked.add(id)
      const undecodable = sources.factsOf(`id:${id}`) && !findResource(known, 'proxy')
      const asking = undecodable && api.support('proxy') ? api.call('proxy', { id }) : Promise.resolve()
      void asking.catch(() => {}).then(() => this.#refresh(api, [id]))
    }
  }

  /** Lets files that failed while the server was away be mended once more. */
  reset(): void {
    this.#proxiesAsked.clear()
  }
}
