import { createId } from '../../../lib/mash/id.ts'
import type { Mash } from '../../../lib/mash/types.ts'
import type { Store, StoreChange } from '../../state/store.ts'
import { fingerprint } from './fingerprint.ts'
import type { Base, Draft, Stored } from './records.ts'
import type { Session } from './session.ts'
import type { SaveState } from './types.ts'

/** A mash about to be opened, and where it came from. */
export interface Opening {
  mash: Mash
  base: Base
  /** The draft that it carries on. */
  draft?: Stored<'draft'>
  /** Whether it is stored as it stands. */
  saved?: boolean
  /** The id of a phrase to show once it is open. */
  notice?: string
}

/** One mash, from its opening until it is saved or left. */
export interface Edit extends Omit<Opening, 'notice'> {
  readonly draftId: string
  /** The version that needs no draft. */
  clean?: Mash
  status?: Draft['status']
  saving?: boolean
  /** A version that was sent to the server, with no answer. */
  unconfirmed?: Mash
  /** True while its last draft could not be written. */
  atRisk?: boolean
}

/** The least time between two drafts, which keeps a run of edits to a large mash quick. */
const draftMilliseconds = 200

export function pageName(): string {
  return location.pathname + location.search
}

export function editOf({ mash, base, draft, saved }: Opening): Edit {
  const status = draft?.status === 'aside' ? undefined : draft?.status
  const unconfirmed = status === 'queued' ? mash : undefined
  return {
    draftId: createId(),
    mash,
    base,
    draft,
    saved,
    status,
    unconfirmed,
    clean: draft ? undefined : mash,
  }
}

/** Follows the open mash, and keeps a draft of it while it has unsaved edits. */
export class Edits {
  current?: Edit
  /** What the store is about to open. Anything else that it opens comes from the page. */
  next?: Opening
  #timer?: ReturnType<typeof setTimeout>
  #lastWrite = 0
  #announceOpened = (): void => {}
  readonly firstOpened = new Promise<void>((resolve) => (this.#announceOpened = resolve))

  constructor(private readonly session: Session) {}

  get state(): SaveState {
    const edit = this.current
    if (edit?.saving) return 'saving'
    if (edit?.status === 'queued') return 'offline'
    if (edit?.status === 'handed') return 'saved'
    if (edit && edit.mash !== edit.clean) return 'unsaved'
    return edit?.saved ? 'saved' : 'new'
  }

  watch(store: Store, signal: AbortSignal): void {
    const unsubscribe = store.subscribe((change) => this.#follow(store.committed, change))
    const flush = (): void => this.#flush()
    addEventListener('pagehide', flush, { signal })
    document.addEventListener('visibilitychange', flush, { signal })
    addEventListener(
      'beforeunload',
      (event) => {
        flush()
        if (this.current?.atRisk || this.session.work?.uploads.atRisk) event.preventDefault()
      },
      { signal },
    )
    signal.addEventListener('abort', () => {
      flush()
      unsubscribe()
    })
    this.current ??= editOf({ mash: store.committed, base: undefined })
  }

  #follow(mash: Mash, { kind, committed }: StoreChange): void {
    const edit = this.current
    if (kind === 'open' || !edit) return this.#opened(mash)
    if (!committed && kind !== 'amend') return
    const { state } = this
    if (kind === 'amend' && edit.clean === edit.mash) edit.clean = mash
    if (committed && edit.status === 'handed') edit.status = undefined
    edit.mash = mash
    this.#timer ??= setTimeout(() => this.#flush(), this.#lastWrite + draftMilliseconds - Date.now())
    if (state !== this.state) this.session.changed()
  }

  #opened(mash: Mash): void {
    const left = this.current
    const opening = this.next?.mash.id === mash.id ? this.next : undefined
    const edit = editOf({ base: undefined, ...opening, mash })
    this.current = edit
    this.next = undefined
    this.#announceOpened()
    this.#flush(left)
    this.remember(edit, edit.draft?.id)
    if (opening?.notice) this.session.notify(opening.notice)
    if (!opening) this.#takeFromPage(edit).catch(this.session.report)
    this.session.work?.saving.resume(edit)
    this.session.changed()
  }

  /** The page's mash opens as it was given, and saving it replaces the version that is stored now. */
  async #takeFromPage(edit: Edit): Promise<void> {
    const { session } = this
    const given = edit.mash
    await session.ready()
    if (session.can('add')) await (await session.loadWork()).saving.learnBase(edit)
    const drafts = (await session.records.all('draft')).filter(
      ({ id, mash }) => mash.id === given.id && id !== edit.draftId,
    )
    // What the page was asked to save is done with once the page gives it back, or once there is a newer draft.
    const spent = drafts.filter(
      ({ mash, status }, index) => status === 'handed' && (index || fingerprint(mash) === fingerprint(given)),
    )
    await Promise.allSettled(spent.map(({ id }) => session.records.remove('draft', id)))
    if (drafts.some(({ status }) => !status) && this.current === edit) session.notify('draftAside')
  }

  #flush(left?: Edit): void {
    const edit = left ?? (this.#timer === undefined ? undefined : this.current)
    clearTimeout(this.#timer)
    this.#timer = undefined
    if (edit) void this.write(edit)
  }

  /** Brings an edit's draft up to date, or removes it when there is nothing left to lose. */
  async write(edit: Edit): Promise<void> {
    const { session } = this
    const { draftId, mash, base, status, draft } = edit
    const needed = mash !== edit.clean || status === 'queued'
    const open = edit === this.current
    this.#lastWrite = Date.now()
    if (open) this.remember(edit, draftId)
    if (needed) {
      const value = { mash, base, status, editor: session.slot, page: open ? pageName() : undefined }
      edit.atRisk = !(await session.stored(session.records.put('draft', draftId, value)))
      if (edit.atRisk) return
    }
    edit.atRisk = false
    edit.draft = undefined
    await Promise.allSettled([
      needed || session.records.remove('draft', draftId),
      // The tab that wrote the older draft may be open still, and may have added to it.
      draft &&
        session.records.update('draft', draft.id, (old) =>
          old?.updated === draft.updated ? null : undefined,
        ),
    ])
  }

  /** What this tab has had open: a draft's id by its mash's id, and under '' the id of the last mash. */
  memory(): Map<string, string> {
    try {
      return new Map(JSON.parse(sessionStorage.getItem(this.#memoryKey) ?? '[]') as [string, string][])
    } catch {
      return new Map()
    }
  }

  remember({ mash: { id = '' } }: Edit, draftId = ''): void {
    try {
      const memory = [...this.memory().set(id, draftId).set('', id)]
      sessionStorage.setItem(this.#memoryKey, JSON.stringify(memory))
    } catch {
      // Without it, a reload opens the newest draft of any tab.
    }
  }

  get #memoryKey(): string {
    return `media-masher ${this.session.records.owner} ${this.session.slot} ${pageName()}`
  }
}
