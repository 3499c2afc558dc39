import { InputError } from '../errors.ts'
import { findMedia, parseSourceKey, sourceKey } from '../mash/sources.ts'
import type { Container, Media, SettledClip, SettledMash, SettledTrack, SourceKey } from '../mash/types.ts'
import { merged } from './clips.ts'
import { removeClips } from './remove.ts'

/** Lists a media object in the mash, in place of any with its id. */
export function putMedia(mash: SettledMash, media: Media): SettledMash {
  return findMedia(mash, media.id) ? refreshMedia(mash, media) : { ...mash, media: [...mash.media, media] }
}

/** Replaces the media object with the same id, if the mash lists one. */
export function refreshMedia(mash: SettledMash, media: Media): SettledMash {
  const listed = findMedia(mash, media.id)
  if (!listed || listed === media) return mash
  return { ...mash, media: mash.media.map((item) => (item === listed ? media : item)) }
}

function mapped<Item>(items: Item[], change: (item: Item) => Item): Item[] {
  const changed = items.map(change)
  return changed.every((item, index) => item === items[index]) ? items : changed
}

type Holder = Pick<Container, 'mediaId' | 'src' | 'font'>

/** Changes everything that can name a source, on locked tracks too: a lock guards the cut, not the files. */
function mapHolders(mash: SettledMash, change: <Given extends Holder>(holder: Given) => Given): SettledMash {
  const within = <Owner extends object>(owner: Owner, key: keyof Owner): Owner => {
    const holder = owner[key] as Holder | undefined
    const changed = holder && change(holder)
    return changed === holder ? owner : { ...owner, [key]: changed }
  }
  const changeTrack = (track: SettledTrack): SettledTrack => {
    const clips = mapped(track.clips, (clip) => within(within(clip, 'content'), 'container'))
    const captions = track.captions && within(track.captions, 'container')
    if (clips === track.clips && captions === track.captions) return track
    return { ...track, clips, ...(captions && { captions }) }
  }
  const tracks = mapped(mash.tracks, changeTrack)
  return tracks === mash.tracks ? mash : { ...mash, tracks }
}

/** Points every use of a source at another media object: for relinking, or when an upload gets its own id. */
export function replaceMedia(mash: SettledMash, source: SourceKey, media: Media): SettledMash {
  const { mediaId } = parseSourceKey(source)
  if (mediaId === media.id && findMedia(mash, mediaId)) return refreshMedia(mash, media)
  const relinked = mapHolders(mash, <Given extends Holder>(holder: Given): Given => {
    const file = sourceKey(holder) === source && { mediaId: media.id, src: undefined }
    const font = mediaId !== undefined && holder.font === mediaId && { font: media.id }
    return file || font ? (merged<Holder>(holder, { ...file, ...font }) as Given) : holder
  })
  const listed = findMedia(mash, mediaId)
  if (relinked === mash && !listed && !clipsUsing(mash, source).length) return mash
  return putMedia({ ...relinked, media: mash.media.filter((item) => item !== listed) }, media)
}

/** The clips that use a source as content, mask, shape or font. */
export function clipsUsing(mash: SettledMash, source: SourceKey): SettledClip[] {
  return mash.tracks.flatMap(({ clips, captions }) =>
    clips.filter(({ content, container }) => {
      const font = sourceKey({ mediaId: container?.font ?? captions?.container?.font })
      return [sourceKey(content), sourceKey(container), font].includes(source)
    }),
  )
}

/** Removes a media object and the clips that show it. Text in a removed font falls back to the bundled one. */
export function removeMedia(mash: SettledMash, mediaId: string): SettledMash {
  const plain = mapHolders(mash, <Given extends Holder>(holder: Given): Given =>
    holder.font === mediaId ? (merged<Holder>(holder, { font: undefined }) as Given) : holder,
  )
  const ids = clipsUsing(plain, `id:${mediaId}`).map(({ id }) => id)
  const emptied = removeClips(plain, ids)
  if (clipsUsing(emptied, `id:${mediaId}`).length)
    throw new InputError(
      `${findMedia(mash, mediaId)?.label ?? mediaId} is in use on a locked track`,
      'locked',
    )
  if (!findMedia(mash, mediaId)) return emptied
  return { ...emptied, media: mash.media.filter(({ id }) => id !== mediaId) }
}
