import type { AddResponse } from '../../../lib/api/wire.ts'
import { createId } from '../../../lib/mash/id.ts'
import type { Mash } from '../../../lib/mash/types.ts'
import { RequestError } from '../request.ts'
import { editOf, type Edit } from './edits.ts'
import { fingerprint } from './fingerprint.ts'
import { isPassing, pause } from './network.ts'

import type { Base } from './records.ts'
import type { Session } from './session.ts'

const answerMilliseconds = 120_000

function isConflict(error: unknown): boolean {
  return error instanceof RequestError && error.status === 409
}

/** Takes edits to whoever keeps them: an API, this browser or the page. */
export class Saving {
  #turn: Promise<unknown> = Promise.resolve()
  #signal = AbortSignal.abort()
  readonly #retrying = new Set<Edit>()

  constructor(private readonly session: Session) {}

  get #canStore(): boolean {
    return this.session.isLocal('add') || this.session.apiFor('add')?.support('add') === 'request'
  }

  /** Carries on with the saves that were waiting when the page was last closed. */
  async run(signal: AbortSignal): Promise<void> {
    const { edits, records } = this.session
    this.#signal = signal
    // One of them may be about to open.
    await edits.firstOpened
    if (edits.current) this.resume(edits.current)
    for (const draft of await records.all('draft')) {
      const taken = [edits.current?.draftId, edits.current?.draft?.id]
      if (draft.editor === this.session.slot && !taken.includes(draft.id))
        this.resume(editOf({ mash: draft.mash, base: draft.base, draft }))
    }
  }

  async save(): Promise<void> {
    const { editor, edits } = this.session
    const edit = edits.current
    if (!editor || !edit) return
    const mash = edit.mash
    const wanted = editor.emit('mm-save', { mash: structuredClone(mash) })
    if (wanted && this.#canStore) {
      edit.status = 'queued'
      edit.saving = true
      this.session.changed()
      await edits.write(edit)
      await this.#attempt(edit)
      if (edit.status === 'queued') this.session.notify('savedOffline')
      return this.resume(edit)
    }
    if (wanted && !this.session.can('add')) return
    // The draft stays until the page gives another version of the mash, since its own save may fail.
    edit.status = 'handed'
    edit.clean = undefined
    this.session.changed()
    await edits.write(edit)
  }

  /** Keeps trying a queued save. */
  resume(edit: Edit): void {
    if (edit.status !== 'queued' || this.#retrying.has(edit)) return
    const signal = this.#signal
    // The user has opened a draft that was being sent in the background.
    for (const other of this.#retrying)
      if (edit.draft && [other.draftId, other.draft?.id].includes(edit.draft.id)) other.status = undefined
    const retry = async (): Promise<void> => {
      for (let attempt = 0; edit.status === 'queued' && !signal.aborted; attempt++) {
        await pause(attempt, signal)
        if (!signal.aborted) await this.#attempt(edit)
      }
    }
    this.#retrying.add(edit)
    void retry().finally(() => this.#retrying.delete(edit))
  }

  /** Whatever is stored under the id of the page's mash counts as the version that it began from. */
  async learnBase(edit: Edit): Promise<void> {
    const { library, records } = this.session
    const id = edit.mash.id ?? ''
    const api = this.session.apiFor('add')
    const learn = async (): Promise<void> => {
      if (api?.support('find')) await library.find({ apiId: api.options.id })
      edit.base ??= (api ? library.known(id) : await records.get('mash', id))?.revision
    }
    await this.#inTurn(learn)
  }

  /** Saves a mash that is not open, or keeps it as a draft where saving is the page's work. */
  async add(mash: Mash): Promise<void> {
    const edit: Edit = { ...editOf({ mash, base: undefined }), clean: undefined }
    if (this.session.editor?.emit('mm-save', { mash: structuredClone(mash) }) && this.#canStore)
      edit.status = 'queued'
    await this.session.edits.write(edit)
    await this.#attempt(edit)
    this.resume(edit)
  }

  #inTurn(task: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(task)
    this.#turn = done.catch(() => {})
    return done
  }

  #attempt(edit: Edit): Promise<void> {
    const { session } = this
    return this.#inTurn(async () => {
      if (edit.status === 'queued') {
        try {
          await this.#deliver(edit).catch(async (error: unknown) => {
            if (!isConflict(error)) throw error
            this.#fork(edit)
            await this.#deliver(edit)
          })
          edit.status = undefined
          if (edit === session.edits.current) session.editor?.announce(session.phrase('saved'))
          if (!edit.saving) session.work?.reconnected()
        } catch (error) {
          if (!isPassing(error)) {
            edit.status = undefined
            session.report(error)
          }
        }
        if (edit.status !== 'queued') await session.edits.write(edit)
      }
      edit.saving = false
      session.changed()
    })
  }

  async #deliver(edit: Edit): Promise<void> {
    // If the server took the last try and only its answer was lost, newer edits would look like a conflict.
    if (edit.unconfirmed && edit.unconfirmed !== edit.mash && typeof edit.base === 'number')
      edit.base = await this.#store(edit.unconfirmed, edit.base)
    const mash = (edit.unconfirmed = edit.mash)
    try {
      edit.base = await this.#store(mash, edit.base)
    } catch (error) {
      if (!isPassing(error)) edit.unconfirmed = undefined
      throw error
    }
    edit.unconfirmed = undefined
    edit.saved = true
    // An upload that ended meanwhile changes the mash's URLs, but not the edit.
    edit.clean = edit.mash === mash || fingerprint(edit.mash) === fingerprint(mash) ? edit.mash : mash
  }

  /** Another tab or machine saved first, so this edit goes on as a copy. */
  #fork(edit: Edit): void {
    const { session } = this
    const name = edit.mash.label || session.phrase('untitled')
    const identity = { id: createId(), label: session.phrase('copyOf', { name }) }
    if (edit === session.edits.current && session.editor)
      session.editor.store.amend((mash) => ({ ...mash, ...identity }))
    else edit.mash = { ...edit.mash, ...identity }
    edit.base = 0
    edit.unconfirmed = undefined
    session.notify('savedAsCopy', { name, copy: identity.label })
  }

  async #store(mash: Mash, base: Base): Promise<Base> {
    const { library } = this.session
    const api = this.session.apiFor('add')
    if (!api) return this.#storeLocally(mash, base)
    const query = { revision: typeof base === 'number' ? base : undefined }
    const answer = await api.call('add', mash, { query, signal: AbortSignal.timeout(answerMilliseconds) })
    const { revision } = (answer ?? {}) as Partial<AddResponse>
    const { id = '', label, type } = mash
    library.listOf(api).set(id, { id, label, type, source: 'mash', revision, updated: Date.now() })
    return revision ?? fingerprint(mash)
  }

  async #storeLocally(mash: Mash, base: Base): Promise<number> {
    const { records, slot } = this.session
    let revision = 0
    const writing = records.update('mash', mash.id ?? '', (old) => {
      if (old && old.revision !== base && fingerprint(old.mash) !== fingerprint(mash)) return undefined
      revision = (old?.revision ?? 0) + 1
      return { mash, revision, editor: slot }
    })
    await writing.catch((error: unknown) => Promise.reject(this.session.storageError(error)))
    if (!revision) throw new RequestError('A newer version is saved', 409, 'conflict')
    // Otherwise the browser may clear the only copy to make room. Plain HTTP has no way to ask.
    if (isSecureContext) navigator.storage.persist().catch(() => {})
    return revision
  }
}
