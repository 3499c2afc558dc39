import type { FoundClip } from '../../../lib/edit/clips.ts'
import { clipFrames } from '../../../lib/mash/time.ts'
import type { FactsOf } from '../../../lib/mash/types.ts'
import { clipIndexAt } from '../../../lib/scene/scene.ts'
import type { Editor } from '../../state/editor.ts'
import type { Operation } from '../../state/store.ts'

/** Only the commands of a track's head use `trackIndex`. */
export type Command = (editor: Editor, trackIndex: number) => unknown

export function factsIn({ sources }: Editor): FactsOf {
  return (source) => sources.factsOf(source)
}

/** The clip that was selected last. */
export function activeClip({ store }: Editor): FoundClip | undefined {
  return store.selected.find(({ clip }) => clip.id === store.selection.at(-1))
}

/** From the bottom track up. */
export function clipsAtPlayhead({ store: { mash }, playback: { frame } }: Editor): FoundClip[] {
  return mash.tracks.flatMap((track, trackIndex) => {
    const index = clipIndexAt(track.clips, frame, mash.fps)
    const clip = track.clips[index]
    return clip && clipFrames(clip, mash.fps).end > frame ? [{ clip, track, index, trackIndex }] : []
  })
}

/** Edits the selection, and says why when nothing comes of it. */
export function editSelection(editor: Editor, name: string, operation: Operation, merge?: string): boolean {
  const { store } = editor
  if (store.selection.length && store.edit(name, operation, { merge })) return true
  if (!store.selection.length) editor.notify(editor.phrase('selectClipFirst'))
  else if (store.selected.some(({ track }) => track.locked)) editor.notify(editor.phrase('lockedClips'))
  else editor.announce(editor.phrase('nothingChanged'))
  return false
}
