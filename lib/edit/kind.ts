import { declaredFacts, findMedia, sourceKey } from '../mash/sources.ts'
import type { Clip, FactsOf, Mash, SourceFacts } from '../mash/types.ts'

export type ClipKind = 'video' | 'audio' | 'image' | 'text' | 'shape' | 'color'

/** The facts of a clip's content, from `factsOf` or else from its media object. */
export function contentFacts(mash: Mash, { content }: Clip, factsOf?: FactsOf): SourceFacts | undefined {
  const source = sourceKey(content)
  return source && (factsOf?.(source) ?? declaredFacts(findMedia(mash, content?.mediaId)))
}

/** What a person would call the clip. Sound that was detached from a video is `audio`. */
export function kindOf(mash: Mash, clip: Clip, factsOf?: FactsOf): ClipKind {
  const { content, container } = clip
  if (container?.type === 'text' || container?.type === 'shape') return container.type
  if (!sourceKey(content)) return 'color'
  const type = contentFacts(mash, clip, factsOf)?.type ?? findMedia(mash, content?.mediaId)?.type
  if (type === 'image') return type
  const detached = container?.opacity === 0 && container.width === 0
  return type === 'audio' || detached ? 'audio' : 'video'
}

/** Whether the content runs in time, so that trimming the clip's start skips some of it. */
export function isTimed(mash: Mash, clip: Clip, factsOf?: FactsOf): boolean {
  const type = contentFacts(mash, clip, factsOf)?.type ?? findMedia(mash, clip.content?.mediaId)?.type
  return sourceKey(clip.content) !== undefined && type !== 'image'
}

/** Whether a track holds sound alone, going by its first clip. */
export function isForSound(
  mash: Mash,
  track: { clips: readonly Clip[] } | undefined,
  factsOf?: FactsOf,
): boolean {
  const first = track?.clips[0]
  return first !== undefined && kindOf(mash, first, factsOf) === 'audio'
}
