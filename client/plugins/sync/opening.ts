import { revisionHeader } from '../../../lib/api/wire.ts'
import { InputError } from '../../../lib/errors.ts'
import { createId } from '../../../lib/mash/id.ts'
import type { Mash } from '../../../lib/mash/types.ts'
import { isRecord } from '../request.ts'
import { pageName, type Opening } from './edits.ts'
import { fingerprint } from './fingerprint.ts'
import type { Stored } from './records.ts'
import type { Session } from './session.ts'

/** The saved mash with this id, or without one, whichever its keeper offers. */
export async function readSaved(session: Session, id?: string): Promise<Opening | undefined> {
  const api = session.apiFor('mash')
  const readLocal = async (wanted?: string): Promise<Opening | undefined> => {
    if (!session.isLocal('add')) return undefined
    const record = wanted
      ? await session.records.get('mash', wanted)
      : (await session.records.all('mash')).find(({ editor }) => editor === session.slot)
    return record && { mash: record.mash, base: record.revision, saved: true }
  }
  const local = id || !api ? await readLocal(id) : undefined
  if (local || !api) return local

  let revision: string | null | undefined
  const onResponse = (response: Response): void => void (revision = response.headers.get(revisionHeader))
  const mash = await api.call('mash', id ? { id, mediaId: id } : {}, { onResponse })
  if (mash === undefined || mash === null) return undefined
  if (!isRecord(mash)) throw new InputError(`${api.options.id}: mash must give an object`, 'invalid_mash')
  const base = revision ? Number(revision) : fingerprint(mash)
  const saved = api.support('mash') === 'request' && base !== 0
  return (typeof mash.id === 'string' && (await readLocal(mash.id))) || { mash, base, saved }
}

/** The draft that this editor should carry on with, among those of `mashId` or else those left open on this page. */
async function chooseDraft(
  session: Session,
  mashId?: string,
  anyMash = false,
): Promise<Stored<'draft'> | undefined> {
  const memory = session.edits.memory()
  const drafts = (await session.records.all('draft')).filter(
    ({ id, mash, editor, status }) =>
      editor === session.slot && status !== 'aside' && (memory.get(mash.id ?? '') ?? id) === id,
  )
  const leftOpen = drafts.find(
    ({ mash, page }) => page === pageName() && (memory.get('') ?? mash.id) === mash.id,
  )
  return (anyMash && leftOpen) || drafts.find(({ mash }) => mash.id === mashId)
}

/** A draft takes the place of a mash that the page asks for only if it is a draft of that mash. */
export async function firstOpening(session: Session): Promise<Opening> {
  await session.ready()
  const { mediaId } = session.parts.options
  let failure: unknown
  const given = await readSaved(session, mediaId).catch((error: unknown) => void (failure = error))
  // An API that keeps revisions answers with whatever was saved last. Any other answer is the page's choice.
  const anyMash = !mediaId && typeof given?.base !== 'string'
  const draft = await chooseDraft(session, given?.mash.id ?? mediaId, anyMash)
  if (failure && !draft) session.report(failure)

  const track = session.can('add') ? { dense: true, clips: [] } : { clips: [] }
  const mash: Mash = given?.mash ?? { label: '', type: 'video', source: 'mash', tracks: [track] }
  const plain: Opening = { base: undefined, ...given, mash: { ...mash, id: mash.id || createId() } }
  if (!draft) return plain
  const restored = {
    mash: draft.mash,
    base: draft.base,
    draft,
    notice: draft.status ? undefined : 'draftRestored',
  }
  if (!given || given.mash.id !== draft.mash.id || given.base === draft.base) return restored

  const spent = draft.status === 'handed' || fingerprint(draft.mash) === fingerprint(given.mash)
  const ownTab = session.edits.memory().get(draft.mash.id ?? '') === draft.id
  // Saving it will meet the newer revision, and both will be kept.
  if (!spent && typeof given.base === 'number' && (ownTab || draft.status === 'queued')) return restored
  await session.stored(
    session.records.update('draft', draft.id, (old) => (spent || !old ? null : { ...old, status: 'aside' })),
  )
  return { ...plain, notice: spent ? undefined : 'draftAside' }
}
