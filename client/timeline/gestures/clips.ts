import { findClip, type FoundClip } from '../../../lib/edit/clips.ts'
import { moveClips } from '../../../lib/edit/move.ts'
import { rollCut, slipClip, trimClip, type Edge } from '../../../lib/edit/trim.ts'
import { clipFrames, toFrame } from '../../../lib/mash/time.ts'
import { factsIn } from '../../keys/commands/shared.ts'
import type { Overlay } from '../editing.ts'
import { trackAt } from '../rows.ts'
import { timecode } from '../../player/timecode.ts'
import type { Tracks } from '../tracks.ts'
import { editingDrag, snapped, type Drag, type Progress } from './drag.ts'

/** A note beside the pointer, kept within the view. */
export function tipAt(tracks: Tracks, { x, y }: Progress, text: string): Overlay['tip'] {
  const { scrollLeft, scrollTop } = tracks.find('scroller')
  const half = text.length * 4 + 10
  return {
    x: Math.max(scrollLeft + half, Math.min(x, scrollLeft + tracks.sizes.width - half)),
    y: y - 40 < scrollTop ? y + 24 : y - 40,
    text,
  }
}

function signed(frames: number, fps: number): string {
  return `${frames < 0 ? '−' : '+'}${timecode(Math.abs(frames), fps)}`
}

function current(tracks: Tracks, found: FoundClip): FoundClip {
  return findClip(tracks.editor.store.mash, found.clip.id) ?? found
}

export function moveDrag(tracks: Tracks, grabbed: FoundClip): Drag {
  const { store } = tracks.editor
  const { fps } = store.mash
  const { rows } = tracks
  const { selection, selected } = store
  const moving = new Set(selection)
  const { start, end } = clipFrames(grabbed.clip, fps)
  const spans = selected.map(({ clip }) => clipFrames(clip, fps))
  const first = spans.reduce((least, span) => Math.min(least, span.start), start)
  const last = spans.reduce((most, span) => Math.max(most, span.end), end)
  const companions = new Set(
    selected.filter(({ track }) => track === grabbed.track).map(({ clip }) => clip.id),
  )
  const drag = editingDrag(tracks, 'moveClips', (progress) => {
    const { shift, guide } = snapped(
      tracks,
      [start, end, first, last],
      progress.frames,
      progress.event,
      moving,
    )
    const change = { frames: shift, tracks: trackAt(rows, progress.y) - grabbed.trackIndex }
    const show = (): Overlay => {
      const landed = toFrame(current(tracks, grabbed).clip.start, fps)
      const frames = start + Math.max(shift, -first) - landed
      const tip = tipAt(tracks, progress, timecode(landed, fps))
      return frames ? { tip, offset: { ids: companions, frames } } : { tip, guide }
    }
    return { operation: (mash) => moveClips(mash, selection, change), show }
  })
  return { ...drag, scrolls: 'xy' }
}

export function trimDrag(
  tracks: Tracks,
  found: FoundClip,
  edge: Edge,
  mode: 'trim' | 'ripple' | 'roll',
): Drag {
  const { clip, track, index } = found
  const { fps } = tracks.editor.store.mash
  const factsOf = factsIn(tracks.editor)
  const before = clipFrames(clip, fps)
  const ripple = mode === 'ripple' || (mode === 'trim' && track.dense)
  const neighbour = edge === 'start' ? index - 1 : index
  const affected = ripple
    ? track.clips.slice(edge === 'start' ? Math.max(0, neighbour) : index)
    : mode === 'roll'
      ? [clip, ...track.clips.slice(Math.max(0, neighbour), neighbour + 2)]
      : [clip]
  const moving = new Set(affected.map(({ id }) => id))
  const later = new Set(track.clips.slice(index).map(({ id }) => id))
  return editingDrag(tracks, mode === 'roll' ? 'rollCut' : 'trimClip', (progress) => {
    const { shift, guide } = snapped(tracks, [before[edge]], progress.frames, progress.event, moving)
    const show = (): Overlay => {
      const after = clipFrames(current(tracks, found).clip, fps)
      const growth = after.end - after.start - (before.end - before.start)
      const moved = edge === 'start' ? -growth : growth
      return {
        guide: moved === shift ? guide : undefined,
        peek: edge === 'start' ? after.start : after.end - 1,
        tip: tipAt(tracks, progress, `${timecode(after.end - after.start, fps)}  (${signed(growth, fps)})`),
        // The clip's start stays put in a ripple, but its edge should follow the pointer until the drag ends.
        offset: ripple && edge === 'start' ? { ids: later, frames: moved } : undefined,
      }
    }
    return {
      operation: (mash) =>
        mode === 'roll'
          ? rollCut(mash, clip.id, edge, shift, factsOf)
          : trimClip(mash, clip.id, edge, shift, { ripple, factsOf }),
      show,
    }
  })
}

export function slipDrag(tracks: Tracks, found: FoundClip): Drag {
  const { fps } = tracks.editor.store.mash
  const drag = editingDrag(tracks, 'slipClip', (progress) => ({
    // The pictures follow the pointer, so dragging right shows earlier ones.
    operation: (mash) => slipClip(mash, found.clip.id, -progress.frames, factsIn(tracks.editor)),
    show: () => {
      const skipped = toFrame(current(tracks, found).clip.content?.trim ?? 0, fps)
      return { tip: tipAt(tracks, progress, timecode(skipped, fps)), peek: toFrame(found.clip.start, fps) }
    },
  }))
  return { ...drag, scrolls: undefined }
}
