import { kindOf, type ClipKind } from '../../lib/edit/kind.ts'
import { containerOf, findMedia, sourceKey } from '../../lib/mash/sources.ts'
import { clipFrames } from '../../lib/mash/time.ts'
import type { SettledClip, SettledTrack, SourceKey } from '../../lib/mash/types.ts'
import type { Editor } from '../state/editor.ts'
import { timecode } from '../player/timecode.ts'

export function clipKind(
  { store, sources }: Editor,
  clip: SettledClip,
  track: SettledTrack,
): ClipKind | 'caption' {
  return track.captions ? 'caption' : kindOf(store.mash, clip, (source) => sources.factsOf(source))
}

export function clipName(editor: Editor, clip: SettledClip, track: SettledTrack): string {
  const { content } = clip
  const container = containerOf(clip, track)
  const shapeId = container.type === 'shape' ? container.mediaId : undefined
  return (
    clip.label ||
    (container.type === 'text' && container.text?.trim().slice(0, 200).replace(/\s+/g, ' ')) ||
    findMedia(editor.store.mash, content?.mediaId ?? shapeId)?.label ||
    (!content?.src?.startsWith('data:') &&
      content?.src
        ?.replace(/[?#].*/, '')
        .split('/')
        .at(-1)) ||
    editor.phrase(`${clipKind(editor, clip, track)}Clip`)
  )
}

/** The file of a clip's content or mask that cannot be shown. */
export function missingSource(
  { sources }: Editor,
  { content, container }: SettledClip,
): SourceKey | undefined {
  const used = [sourceKey(content), container?.type === 'image' ? sourceKey(container) : undefined]
  return used.find((source) => source && !sources.factsOf(source) && sources.faultOf(source))
}

/** A clip's name and time, as a screen reader says them. */
export function describeClip(editor: Editor, clip: SettledClip, track: SettledTrack): string {
  const { fps } = editor.store.mash
  const { start, end } = clipFrames(clip, fps)
  const name = clipName(editor, clip, track)
  const text = editor.phrase('clipSpan', { name, start: timecode(start, fps), end: timecode(end, fps) })
  return missingSource(editor, clip) ? `${text}, ${editor.phrase('clipMissing')}` : text
}
