import { clamp } from '../../../lib/edit/clips.ts'
import { setRangePoint } from '../../../lib/edit/mash.ts'
import { moveTrack } from '../../../lib/edit/tracks.ts'
import { frameCount } from '../../../lib/mash/settle.ts'
import { clipFrames, toFrame } from '../../../lib/mash/time.ts'
import { clipIndexAt } from '../../../lib/scene/scene.ts'
import { trackAt } from '../rows.ts'
import { snap } from '../snap.ts'
import type { Tracks } from '../tracks.ts'
import { editingDrag, seekTo, snapped, type Drag } from './drag.ts'

/** Shift makes the playhead snap to cuts. Playing carries on afterwards from where it was let go. */
export function scrubDrag(tracks: Tracks, down: PointerEvent): Drag {
  const { playback, store } = tracks.editor
  const { frame: before, playing, rate } = playback
  const seek = (frame: number, { shiftKey }: PointerEvent): void =>
    seekTo(tracks, shiftKey ? snap([0], frame, { mash: store.mash, scale: tracks.scale }).shift : frame)
  const resume = (): void => {
    if (playing && playback.frame < frameCount(store.mash))
      playback.play(rate).catch((error) => tracks.editor.report(error))
  }
  playback.pause()
  seek(tracks.locate(down).frame, down)
  return {
    scrolls: 'x',
    move: ({ frame, event }) => seek(frame, event),
    click: resume,
    commit: resume,
    cancel: () => seekTo(tracks, before),
  }
}

export function rangeDrag(tracks: Tracks, point: 'from' | 'to'): Drag {
  const { mash } = tracks.editor.store
  const count = frameCount(mash)
  const from = toFrame(mash.range?.from ?? 0, mash.fps)
  const to = mash.range?.to === undefined ? count : toFrame(mash.range.to, mash.fps)
  const edge = point === 'from' ? from : to
  return editingDrag(tracks, point === 'from' ? 'markIn' : 'markOut', ({ frames, event }) => {
    const { shift, guide } = snapped(tracks, [edge], frames, event)
    const frame = point === 'from' ? clamp(edge + shift, 0, to - 1) : clamp(edge + shift, from + 1, count)
    return { operation: (given) => setRangePoint(given, point, frame), show: () => ({ guide }) }
  })
}

/** A click on empty track clears the selection and moves the playhead there. */
export function marqueeDrag(tracks: Tracks, down: PointerEvent, adding: boolean): Drag {
  const { store } = tracks.editor
  const before = store.selection
  const start = tracks.locate(down)
  const click = (): void => {
    if (adding) return
    store.select([])
    seekTo(tracks, start.frame)
  }
  // A finger that moves over empty track is scrolling.
  if (down.pointerType === 'touch') return { click }
  return {
    scrolls: 'xy',
    click,
    cancel: () => store.select(before),
    move({ frame, y }) {
      const { fps } = store.mash
      const [from, to] = [Math.min(start.frame, frame), Math.max(start.frame, frame)]
      const [top, bottom] = [Math.min(start.y, y), Math.max(start.y, y)]
      const rows = tracks.rows.filter(
        (row) => row.top < bottom && row.top + row.height > top && !row.track.locked,
      )
      const caught = rows.flatMap(({ track: { clips } }) =>
        clips
          .slice(Math.max(0, clipIndexAt(clips, from, fps) - 1), clipIndexAt(clips, to, fps) + 1)
          .filter((clip) => clipFrames(clip, fps).end > from),
      )
      store.select([...(adding ? before : []), ...caught.map(({ id }) => id)])
      return {
        box: { x: from * tracks.scale, y: top, width: (to - from) * tracks.scale, height: bottom - top },
      }
    },
  }
}

export function reorderDrag(tracks: Tracks, trackIndex: number): Drag {
  const { rows } = tracks
  const id = tracks.editor.store.mash.tracks[trackIndex]?.id ?? ''
  const drag = editingDrag(tracks, 'changeTrack', ({ y }) => ({
    operation: (mash) => moveTrack(mash, id, trackAt(rows, y)),
  }))
  return { ...drag, scrolls: 'y' }
}
