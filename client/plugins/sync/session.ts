import type { ApiMethod } from '../../../lib/api/options.ts'
import { InputError, messageOf } from '../../../lib/errors.ts'
import type { Editor } from '../../state/editor.ts'
import type { Api, ApisPlugin } from '../apis/types.ts'
import { Edits } from './edits.ts'
import { Library } from './library.ts'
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
    if (request) await apis.fetch(request)
    this.apis = apis.apis()
    this.local = Boolean(options.local)
    const peers = (host.getRootNode() as ParentNode).querySelectorAll(host.localName)
    this.slot = host.id || String(Math.max(0, [...peers].indexOf(host)))
    const home = this.apiFor('add') ?? this.apiFor('upload') ?? this.apiFor('mash')
    const user = typeof options.local === 'string' ? options.local : ''
    this.records = new Records(JSON.stringify([home?.options.id ?? '', home?.options.userId ?? '', user]))
    await this.library.loadFiles()
    this.changed()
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
