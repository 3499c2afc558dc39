import type { Clip, Container, Mash, Media, Resource, SourceFacts, SourceKey, Track } from './types.ts'
import { defaults } from './defaults.ts'

export function sourceKey(holder: { mediaId?: string; src?: string } | undefined): SourceKey | undefined {
  if (holder?.mediaId !== undefined) return `id:${holder.mediaId}`
  return holder?.src === undefined ? undefined : `src:${holder.src}`
}

export function parseSourceKey(key: SourceKey): { mediaId?: string; src?: string } {
  return key.startsWith('id:') ? { mediaId: key.slice(3) } : { src: key.slice(4) }
}

const mediaIndexes = new WeakMap<readonly Media[], Map<string, Media>>()

export function findMedia({ media }: Pick<Mash, 'media'>, id: string | undefined): Media | undefined {
  if (!media || id === undefined) return undefined
  let index = mediaIndexes.get(media)
  if (!index) mediaIndexes.set(media, (index = new Map(media.map((item) => [item.id, item]))))
  return index.get(id)
}

export function findResource(media: Media | undefined, type = 'raw'): Resource | undefined {
  return media?.resources?.find((resource) => (resource.type ?? 'raw') === type)
}

/** The facts that a media object carries, when it carries them all. */
export function declaredFacts(media: Media | undefined): SourceFacts | undefined {
  const decoded = findResource(media)?.decoded
  const complete =
    decoded !== undefined &&
    ['video', 'audio', 'image'].includes(decoded.type as string) &&
    [decoded.width, decoded.height, decoded.duration].every(Number.isFinite) &&
    typeof decoded.hasAudio === 'boolean'
  return complete ? (decoded as SourceFacts) : undefined
}

/** A clip's container, with the shared style of a caption track beneath it. */
export function containerOf(clip: Clip, track: Pick<Track, 'captions'>): Container {
  if (!track.captions) return clip.container ?? {}
  return { ...defaults.caption, type: 'text', ...track.captions.container, ...clip.container }
}

export interface SourceUse {
  source: SourceKey
  role: 'content' | 'mask' | 'shape' | 'font'
  /** The field that first names it, such as `tracks[0].clips[2].content.src`. */
  field: string
}

/** Everything that the clips name, once for each role. */
export function sourceUses(mash: Mash): SourceUse[] {
  const uses = new Map<string, SourceUse>()
  const add = (role: SourceUse['role'], source: SourceKey | undefined, place: string): void => {
    if (!source || uses.has(role + source)) return
    const field = role === 'font' ? 'font' : source.startsWith('id:') ? 'mediaId' : 'src'
    uses.set(role + source, { source, role, field: `${place}.${field}` })
  }
  mash.tracks?.forEach((track, trackIndex) =>
    track.clips?.forEach((clip, clipIndex) => {
      const place = `tracks[${trackIndex}].clips[${clipIndex}]`
      const container = containerOf(clip, track)
      add('content', sourceKey(clip.content), `${place}.content`)
      if (container.type === 'image') add('mask', sourceKey(container), `${place}.container`)
      if (container.type === 'text') add('font', sourceKey({ mediaId: container.font }), `${place}.container`)
      if (container.type === 'shape' && container.path === undefined)
        add('shape', sourceKey({ mediaId: container.mediaId }), `${place}.container`)
    }),
  )
  return [...uses.values()]
}
