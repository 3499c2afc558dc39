import { addColor, addMedia, addTitle, type Place } from '../../lib/edit/add.ts'
import { addEffect } from '../../lib/edit/change.ts'
import { setTransition } from '../../lib/edit/transition.ts'
import { declaredFacts } from '../../lib/mash/sources.ts'
import { toFrame } from '../../lib/mash/time.ts'
import type { Media, SourceFacts } from '../../lib/mash/types.ts'
import { clipIndexAt } from '../../lib/scene/scene.ts'
import { viewOf } from '../timeline/view.ts'
import type { Item } from './drag.ts'
import type { Editor } from './editor.ts'

export interface ItemPlace extends Place {
  /** The clip that takes an effect or a transition. */
  clipId?: string
}

async function learnFacts({ sources }: Editor, media: Media): Promise<SourceFacts | undefined> {
  if (media.source === 'text' || media.source === 'shape') return undefined
  const known = (): SourceFacts | undefined => declaredFacts(media) ?? sources.factsOf(`id:${media.id}`)
  if (!known())
    await sources.settle({ media: [media], tracks: [{ clips: [{ content: { mediaId: media.id } }] }] })
  return known()
}

/** The selection, or else the top clip under the playhead. */
function chosenClips({ store: { selection, mash }, playback: { frame } }: Editor): readonly string[] {
  if (selection.length) return selection
  const showing = mash.tracks.flatMap(({ clips, locked, captions }) => {
    const clip = locked || captions ? undefined : clips[clipIndexAt(clips, frame, mash.fps)]
    return clip && toFrame(clip.start + clip.duration, mash.fps) > frame ? [clip.id] : []
  })
  return showing.slice(-1)
}

/**
 * Adds an item as one undo step, at `place` or else where a user would expect it, and reports any failure.
 * It resolves to whether the mash changed.
 */
export async function addItem(editor: Editor, item: Item, place: ItemPlace = {}): Promise<boolean> {
  const { store, sources, playback } = editor
  try {
    if (item.kind === 'effect' || item.kind === 'transition') {
      const clipIds = place.clipId ? [place.clipId] : [...chosenClips(editor)]
      if (!clipIds.length) editor.notify(editor.phrase('selectClipFirst'))
      const changed = store.edit(item.kind === 'effect' ? 'addEffect' : 'setTransition', (mash) => ({
        clipIds,
        mash:
          item.kind === 'effect'
            ? addEffect(mash, clipIds, { type: item.type })
            : clipIds.reduce((result, id) => setTransition(result, id, { type: item.type }), mash),
      }))
      if (changed) viewOf(editor).request(item.kind === 'effect' ? 'showEffects' : 'showTransition')
      return changed
    }
    const frame = place.frame ?? (place.track === undefined ? playback.frame : undefined)
    const at: Place = { track: place.track, frame, factsOf: (source) => sources.factsOf(source) }
    const text = editor.phrase('titleText')
    if (item.kind === 'title') return store.edit('addClip', (mash) => addTitle(mash, text, at))
    if (item.kind === 'color') return store.edit('addClip', (mash) => addColor(mash, item.color, at))
    const facts = await learnFacts(editor, item.media)
    return store.edit('addClip', (mash) => addMedia(mash, item.media, { ...at, facts, text }))
  } catch (error) {
    editor.report(error)
    return false
  }
}
