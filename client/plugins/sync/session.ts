import type { ApiMethod, EndpointRequest } from '../../../lib/api/options.ts'
import { InputError, messageOf } from '../../../lib/errors.ts'
import type { Editor } from '../../state/editor.ts'
import type { Api, ApisPlugin } from '../apis/types.ts'
import { Edits, pageName } from './edits.ts'
import { Library } from './library.ts'
import { awaitApis, isOutOfReach } from './outage.ts'
import { Records } from './records.ts'
import type { SyncPluginOptions } from './types.ts'
import type { Work } from './work.ts'

export interface SyncParts {
  options: SyncPluginOptions
  apis: ApisPlugin
  host: Element
}

/** What the parts of one editor's Sync plugin share. */
export class Session {
  readonly library = new Library(this)
  readonly edits = new Edits(this)
  readonly listeners = new Set<() => void>()
  editor?: Editor
  apis: Api[] = []
  local = false
  records = new Records('')
  /** Tells this editor from the others on its page. */
  slot = ''
  /** Present once it has loaded. */
  work?: Work
  /** The request for the list of APIs, while it is out of reach. */
  awaited?: string | EndpointRequest
  #starting?: Promise<void>
  #storageFailed = false
  readonly #earlyErrors: unknown[] = []

  constructor(readonly parts: SyncParts) {}

  /** Learns the APIs, the first time that it is called. */
  ready(): Promise<void> {
    return (this.#starting ??= this.#start())
  }

  async #start(): Promise<void> {
    const { options, apis, host } = this.parts
    const request = options.apis || options.request
    const given = apis.apis().length
    if (request) await apis.fetch(request)
    this.apis = apis.apis()
    if (request && this.apis.length === given && (await isOutOfReach(request))) this.awaited = request
    this.local = Boolean(options.local)
    const peers = (host.getRootNode() as ParentNode).querySelectorAll(host.localName)
    this.slot = host.id || String(Math.max(0, [...peers].indexOf(host)))
    this.records = new Records((this.awaited && this.lastOwner) || this.ownerAmong(this.apis))
    if (request && !this.awaited) this.lastOwner = this.records.owner
    await this.library.loadFiles()
    this.changed()
  }

  /** Whose records go with these APIs. */
  ownerAmong(apis: Api[]): string {
    const { local } = this.parts.options
    const [home] = (['add', 'upload', 'mash'] as const).flatMap((method) =>
      apis.filter((api) => api.support(method)),
    )
    const user = typeof local === 'string' ? local : ''
    return JSON.stringify([home?.options.id ?? '', home?.options.userId ?? '', user])
  }

  /** Whose records this editor last had in this tab. Another tab may be another user's. */
  get lastOwner(): string {
    try {
      return sessionStorage.getItem(this.#ownerKey) ?? ''
    } catch {
      return ''
    }
  }

  set lastOwner(owner: string) {
    try {
      sessionStorage.setItem(this.#ownerKey, owner)
    } catch {
      // Without it, drafts wait for the list of APIs.
    }
  }

  get #ownerKey(): string {
    return `media-masher ${this.ownerAmong([])} owner ${this.slot} ${pageName()}`
  }

  apiFor(method: ApiMethod): Api | undefined {
    return this.apis.find((api) => api.support(method))
  }

  can(method: ApiMethod): boolean {
    return this.local || this.apiFor(method) !== undefined
  }

  /** Whether this browser does a method's work itself. */
  isLocal(method: ApiMethod): boolean {
    return this.local && !this.apiFor(method)
  }

  async loadWork(): Promise<Work> {
    const [{ Work }] = await Promise.all([import('./work.ts'), this.ready()])
    return (this.work ??= new Work(this))
  }

  attach(editor: Editor): () => void {
    this.editor = editor
    for (const error of this.#earlyErrors.splice(0)) editor.report(error)
    const attached = new AbortController()
    this.edits.watch(editor.store, attached.signal)
    // Loaded ahead of need, since the server that has this code may be down by then.
    this.ready()
      .then(async () => {
        if (this.awaited) await awaitApis(this, this.awaited, attached.signal)
        if (this.can('add') || this.can('upload') || this.can('encode')) {
          const work = await this.loadWork()
          if (!attached.signal.aborted) await work.run(editor, attached.signal)
        }
      })
      .catch(this.report)
    return () => {
      attached.abort()
      this.editor = undefined
    }
  }

  changed(): void {
    for (const listener of [...this.listeners]) listener()
  }

  readonly report = (error: unknown): void => {
    if (this.editor) this.editor.report(error)
    else this.#earlyErrors.push(error)
  }

  phrase(id: string, values?: Record<string, string | number>): string {
    return this.editor?.phrase(id, values) ?? id
  }

  notify(id: string, values?: Record<string, string | number>): void {
    this.editor?.notify(this.phrase(id, values))
  }

  storageError(error: unknown): InputError {
    return error instanceof DOMException && error.name === 'QuotaExceededError'
      ? new InputError(this.phrase('storageFull'), 'storage_full')
      : new InputError(this.phrase('storageFailed', { reason: messageOf(error) }), 'storage_failed')
  }

  /** Whether a write to IndexedDB went through. Of several failures in a row, only the first is reported. */
  async stored(writing: Promise<void>): Promise<boolean> {
    try {
      await writing
      this.#storageFailed = false
    } catch (error) {
      if (!this.#storageFailed) this.report(this.storageError(error))
      this.#storageFailed = true
    }
    return !this.#storageFailed
  }
}
