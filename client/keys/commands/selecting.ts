import { clipFrames, toFrame } from '../../../lib/mash/time.ts'
import type { SettledClip } from '../../../lib/mash/types.ts'
import { clipIndexAt } from '../../../lib/scene/scene.ts'
import type { Editor } from '../../state/editor.ts'
import { viewOf } from '../../timeline/view.ts'
import { describeSelection } from '../announce.ts'
import { activeClip, clipsAtPlayhead, type Command } from './shared.ts'

function select(editor: Editor, ids: string[], reveal = true): void {
  editor.store.select(ids)
  editor.announce(describeSelection(editor) || editor.phrase('deselect'))
  if (reveal) viewOf(editor).request('revealSelection')
}

/** The clip at a frame, or else the nearest to it. */
function nearest(clips: SettledClip[], frame: number, fps: number): SettledClip | undefined {
  const index = clipIndexAt(clips, frame, fps)
  const [before, after] = [clips[index], clips[index + 1]]
  if (!before || !after) return before ?? after
  return frame - clipFrames(before, fps).end < toFrame(after.start, fps) - frame ? before : after
}

/** The top clip under the playhead, and on each further call the next one down. */
function selectAtPlayhead(editor: Editor): void {
  const { store, playback } = editor
  const { tracks, fps } = store.mash
  const crossed = clipsAtPlayhead(editor).map(({ clip }) => clip)
  const clip =
    crossed.at(Math.max(0, crossed.indexOf(activeClip(editor)?.clip as SettledClip)) - 1) ??
    nearest(tracks.find(({ clips }) => clips.length)?.clips ?? [], playback.frame, fps)
  if (clip) select(editor, [clip.id])
}

function along(direction: 1 | -1, extend = false): Command {
  return (editor) => {
    const active = activeClip(editor)
    if (!active) return selectAtPlayhead(editor)
    const next = active.track.clips[active.index + direction]
    if (!next) return
    const { selection } = editor.store
    // Turning back takes the last clip out again.
    const dropped = selection.includes(next.id) ? [active.clip.id, next.id] : []
    select(editor, [...(extend ? selection.filter((id) => !dropped.includes(id)) : []), next.id])
  }
}

function across(direction: 1 | -1): Command {
  return (editor) => {
    const active = activeClip(editor)
    if (!active) return selectAtPlayhead(editor)
    const { tracks, fps } = editor.store.mash
    const beyond =
      direction > 0 ? tracks.slice(active.trackIndex + 1) : tracks.slice(0, active.trackIndex).reverse()
    const middle = toFrame(active.clip.start + active.clip.duration / 2, fps)
    const clip = nearest(beyond.find(({ clips }) => clips.length)?.clips ?? [], middle, fps)
    if (clip) select(editor, [clip.id])
  }
}

function selectFrom(editor: Editor, frame: number): void {
  const { tracks, fps } = editor.store.mash
  const clips = tracks.flatMap((track) => (track.locked ? [] : track.clips))
  const ids = clips.filter((clip) => clipFrames(clip, fps).end > frame).map(({ id }) => id)
  select(editor, ids, false)
}

export const selectingCommands = {
  selectAtPlayhead,
  selectPrevious: along(-1),
  selectNext: along(1),
  selectAbove: across(1),
  selectBelow: across(-1),
  extendBack: along(-1, true),
  extendForward: along(1, true),
  selectForward: (editor) => selectFrom(editor, editor.playback.frame),
  selectAllClips: (editor) => selectFrom(editor, -1),
  deselect: (editor) => select(editor, []),
} satisfies Record<string, Command>
