import { refreshMedia, removeMedia } from '../../../lib/edit/media.ts'
import { findMedia } from '../../../lib/mash/sources.ts'
import type { Media } from '../../../lib/mash/types.ts'
import type { Session } from './session.ts'

export async function renameMedia(session: Session, { id }: Media, label: string): Promise<void> {
  const { library, records, editor } = session
  const own = library.files.find(({ media }) => media.id === id)
  const api = library.ownerOf(id)
  if (own) {
    own.media = { ...own.media, label }
    await session.stored(records.update('file', id, (old) => old && { ...old, media: own.media }))
  } else if (api) {
    await api.call('rename', { id, label })
    library.listOf(api).set(id, { ...library.known(id), id, label })
  }
  editor?.store.amend((mash) => {
    const listed = findMedia(mash, id)
    return listed ? refreshMedia(mash, { ...listed, label }) : mash
  })
  library.changed()
}

/** Deletes a file, and takes the clips that show it out of the open mash. */
export async function deleteMedia(session: Session, { id }: Media): Promise<void> {
  const { library, editor } = session
  // A use on a locked track is refused here, before anything is deleted.
  if (editor) removeMedia(editor.store.committed, id)
  const api = library.ownerOf(id)
  await api?.call('remove', { id })
  if (api) library.listOf(api).delete(id)
  await (await session.loadWork()).uploads.drop(id)
  editor?.store.edit('removeMedia', (mash) => removeMedia(mash, id))
}
