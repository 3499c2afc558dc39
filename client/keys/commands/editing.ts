import { changeClip } from '../../../lib/edit/change.ts'
import { copyClips, duplicateClips, pasteClips, type Clipping } from '../../../lib/edit/clipboard.ts'
import { findClip, type FoundClip } from '../../../lib/edit/clips.ts'
import { detachAudio } from '../../../lib/edit/detach.ts'
import { removeClips } from '../../../lib/edit/remove.ts'
import { splitClips } from '../../../lib/edit/split.ts'
import { setTransition } from '../../../lib/edit/transition.ts'
import { trimClip, type Edge } from '../../../lib/edit/trim.ts'
import { clipFrames, toFrame } from '../../../lib/mash/time.ts'
import { addItem } from '../../state/add-item.ts'
import type { Editor } from '../../state/editor.ts'
import type { Store } from '../../state/store.ts'
import { viewOf } from '../../timeline/view.ts'
import { clipsAtPlayhead, editSelection, factsIn, type Command } from './shared.ts'

const clippings = new WeakMap<Store, Clipping>()

export function canPaste({ store }: Editor): boolean {
  return clippings.has(store)
}

/** The selected clips under the playhead; or else the main track's, or else the top one. */
function clipsToCut(editor: Editor): FoundClip[] {
  const crossed = clipsAtPlayhead(editor).filter(({ track }) => !track.locked)
  const selected = crossed.filter(({ clip }) => editor.store.selection.includes(clip.id))
  const main = crossed.filter(({ track }) => track.dense).slice(0, 1)
  return selected.length ? selected : main.length ? main : crossed.slice(-1)
}

function split(editor: Editor, clips: FoundClip[]): void {
  const { store, playback } = editor
  const ids = clips.map(({ clip }) => clip.id)
  if (!store.edit('split', (mash) => splitClips(mash, ids, playback.frame, factsIn(editor))))
    editor.notify(editor.phrase('nothingToSplit'))
}

/** Removes what lies between the playhead and one edge of the clips under it. */
function cutTo(edge: Edge, name: string): Command {
  return (editor) => {
    const { store, playback } = editor
    const { frame } = playback
    const { fps } = store.mash
    const clips = clipsToCut(editor).filter(({ clip }) => toFrame(clip.start, fps) < frame)
    const options = { ripple: viewOf(editor).tool === 'ripple', factsOf: factsIn(editor) }
    const changed = store.edit(name, (mash) =>
      clips.reduce(
        (result, { clip }) => trimClip(result, clip.id, edge, frame - clipFrames(clip, fps)[edge], options),
        mash,
      ),
    )
    const first = changed && clips[0] && findClip(store.mash, clips[0].clip.id)
    if (!first) return editor.notify(editor.phrase('nothingToSplit'))
    // The playhead stays on the picture that it was on.
    return edge === 'start' ? playback.seek(toFrame(first.clip.start, fps)) : undefined
  }
}

function copy(editor: Editor): void {
  const { store } = editor
  const clipping = copyClips(store.mash, store.selection)
  if (!clipping) return
  clippings.set(store, clipping)
  editor.announce(editor.phrase('copyClips'))
}

function paste(editor: Editor): Promise<void> | undefined {
  const { store, playback } = editor
  const clipping = clippings.get(store)
  if (!clipping) return undefined
  store.edit('pasteClips', (mash) => pasteClips(mash, clipping, playback.frame, factsIn(editor)))
  viewOf(editor).request('revealSelection')
  // Pasting again then carries on from there.
  const ends = store.selected.map(({ clip }) => clipFrames(clip, store.mash.fps).end)
  return playback.seek(ends.reduce((last, end) => Math.max(last, end), 0))
}

function remove(editor: Editor, name: string, ripple = false): void {
  editSelection(editor, name, (mash) => removeClips(mash, editor.store.selection, { ripple }))
}

function toggleTransition(editor: Editor): void {
  const { selected } = editor.store
  const adding = selected.some(({ clip }) => !clip.transition)
  editSelection(editor, adding ? 'setTransition' : 'dropTransition', (mash) =>
    selected.reduce((result, { clip }) => setTransition(result, clip.id, adding ? {} : undefined), mash),
  )
}

function muteClips(editor: Editor): void {
  const { selected, selection } = editor.store
  const muted = selected.some(({ clip }) => !clip.content?.muted) || undefined
  editSelection(editor, 'muteClips', (mash) => changeClip(mash, selection, { content: { muted } }))
}

export const editingCommands = {
  split: (editor) => split(editor, clipsToCut(editor)),
  splitAll: (editor) => split(editor, clipsAtPlayhead(editor)),
  cutToStart: cutTo('start', 'cutToStart'),
  cutToEnd: cutTo('end', 'cutToEnd'),
  deleteClips: (editor) => remove(editor, 'deleteClips', viewOf(editor).tool === 'ripple'),
  rippleDelete: (editor) => remove(editor, 'rippleDelete', true),
  copyClips: copy,
  cutClips: (editor) => {
    copy(editor)
    remove(editor, 'cutClips')
  },
  pasteClips: paste,
  duplicateClips: (editor) => {
    editSelection(editor, 'duplicateClips', (mash) =>
      duplicateClips(mash, editor.store.selection, factsIn(editor)),
    )
    viewOf(editor).request('revealSelection')
  },
  addTitle: async (editor) =>
    (await addItem(editor, { kind: 'title' })) && viewOf(editor).request('editClip'),
  toggleTransition,
  muteClips,
  detachAudio: (editor) =>
    editSelection(editor, 'detachAudio', (mash) =>
      detachAudio(mash, editor.store.selection, factsIn(editor)),
    ),
  undo: ({ store }) => store.undo(),
  redo: ({ store }) => store.redo(),
  save: ({ sync }) => (sync.can('add') ? sync.save() : undefined),
} satisfies Record<string, Command>
