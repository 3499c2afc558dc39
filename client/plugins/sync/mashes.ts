import { InputError, messageOf } from '../../../lib/errors.ts'
import { createId } from '../../../lib/mash/id.ts'
import { checkLimit, defaultLimits } from '../../../lib/mash/limits.ts'
import { findMedia, parseSourceKey, sourceUses } from '../../../lib/mash/sources.ts'
import type { Mash } from '../../../lib/mash/types.ts'
import { validateMash } from '../../../lib/mash/validate.ts'
import { parseJson } from '../../../lib/text-file/json.ts'
import { withFoundMedia } from '../../shell/found-media.ts'
import type { Opening } from './edits.ts'
import { download, fileName } from './files.ts'
import { readSaved } from './opening.ts'
import type { Stored } from './records.ts'
import type { Session } from './session.ts'

/** A row of the list of mashes: a saved one, or unsaved edits. */
export interface MashEntry {
  id: string
  label?: string
  updated?: number
  revision?: number
  draft?: Stored<'draft'>
}

/** Newest first. The open mash's own draft is left out. */
export async function listMashes(session: Session): Promise<MashEntry[]> {
  const { library, records, edits } = session
  const apiId = (session.apiFor('add') ?? session.apiFor('mash'))?.options.id
  const [found, local, drafts] = await Promise.all([
    apiId === undefined ? [] : library.find({ apiId, fresh: true }),
    session.isLocal('add') ? records.all('mash') : [],
    records.all('draft'),
  ])
  const own = [edits.current?.draftId, edits.current?.draft?.id]
  const entryOf = ({ mash, updated }: Stored<'draft' | 'mash'>): MashEntry => ({
    id: mash.id ?? '',
    label: mash.label,
    updated,
  })
  const entries: MashEntry[] = [
    ...found.filter(({ source }) => source === 'mash'),
    ...local.map((record) => ({ ...entryOf(record), revision: record.revision })),
    ...drafts.filter(({ id }) => !own.includes(id)).map((draft) => ({ ...entryOf(draft), draft })),
  ]
  return entries.sort((a, b) => (b.updated ?? 0) - (a.updated ?? 0))
}

async function read(session: Session, { id, label, draft }: MashEntry): Promise<Opening> {
  if (draft) return { mash: draft.mash, base: draft.base, draft }
  const opening = await readSaved(session, id)
  if (opening?.mash.id === id) return opening
  throw new InputError(session.phrase('mashGone', { name: label || session.phrase('untitled') }), 'not_found')
}

/** The edits of the mash that was open stay as a draft. */
async function show(session: Session, opening: Opening): Promise<void> {
  const { editor, edits } = session
  if (!editor) return
  const given = validateMash(opening.mash)
  const named = sourceUses(given).flatMap(({ source }) => parseSourceKey(source).mediaId ?? [])
  const unlisted = named.filter((id) => !findMedia(given, id))
  const mash = await editor.sources.settle(await withFoundMedia(given, unlisted, editor.sync), {
    allowMissing: true,
  })
  if (edits.current) await edits.write(edits.current)
  if (edits.current?.atRisk) throw new InputError(session.phrase('saveFirst'), 'storage_full')
  edits.next = { ...opening, mash }
  editor.playback.pause()
  editor.store.open(mash)
  editor.playback.seek(0).catch(session.report)
}

export async function openMash(session: Session, entry: MashEntry): Promise<void> {
  await show(session, await read(session, entry))
}

export function newMash(session: Session): Promise<void> {
  return show(session, { mash: { tracks: [{ dense: true }] }, base: undefined })
}

/** It keeps its id, but saving it never replaces another mash with that id. */
export async function openMashFile(session: Session, file: File): Promise<void> {
  checkLimit(defaultLimits, 'mashBytes', file.size, `The size of ${file.name} in bytes`)
  const json = parseJson(await file.arrayBuffer(), file.name)
  try {
    await show(session, { mash: validateMash(json), base: 0 })
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`${file.name}: ${messageOf(error)}`, error.code)
      : error
  }
  const edit = session.edits.current
  if (!edit) return
  edit.clean = undefined
  session.changed()
  await session.edits.write(edit)
}

async function contentOf(session: Session, entry: MashEntry | undefined): Promise<Mash> {
  return entry ? (await read(session, entry)).mash : (session.edits.current?.mash ?? {})
}

/** Without an entry, it copies the open mash. */
export async function duplicateMash(session: Session, entry?: MashEntry): Promise<void> {
  const mash = await contentOf(session, entry)
  const label = session.phrase('copyOf', { name: mash.label || session.phrase('untitled') })
  await (await session.loadWork()).saving.add({ ...mash, id: createId(), label })
}

/** Without an entry, it downloads the open mash. Signed URLs and credentials stay out of the file. */
export async function downloadMash(session: Session, entry?: MashEntry): Promise<void> {
  const mash = await contentOf(session, entry)
  const uploads = session.apiFor('upload')
  const media = mash.media?.map((item) => {
    const signed = uploads && session.library.listOf(uploads).get(item.id)?.expires
    const resources = item.resources?.map(({ request, ...rest }) =>
      signed || !request ? rest : { ...rest, request: { endpoint: request.endpoint } },
    )
    return { ...item, resources }
  })
  const text = `${JSON.stringify({ ...mash, media }, undefined, 2)}\n`
  download(new Blob([text], { type: 'application/json' }), fileName(mash.label, 'json'))
}

/** Without an entry, it deletes the open mash and its unsaved edits, and starts a new one. */
export async function deleteMash(session: Session, entry?: MashEntry): Promise<void> {
  const { records, edits, library } = session
  if (entry?.draft) return records.remove('draft', entry.draft.id)
  const open = edits.current
  const id = entry?.id ?? open?.mash.id ?? ''
  const api = library.ownerOf(id)
  if (api) {
    await api.call('remove', { id })
    library.listOf(api).delete(id)
  } else if (session.isLocal('add')) await records.remove('mash', id)
  if (entry || !open) return
  Object.assign(open, { clean: open.mash, status: undefined })
  await newMash(session)
}
