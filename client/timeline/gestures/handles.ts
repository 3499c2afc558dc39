import { changeClip } from '../../../lib/edit/change.ts'
import { clamp, findClip, type FoundClip } from '../../../lib/edit/clips.ts'
import { animatedFields, keyframeFrames, type AnimatedField } from '../../../lib/edit/fields.ts'
import { moveKeyframe, setValues, valueAt } from '../../../lib/edit/keyframes.ts'
import { setTransition } from '../../../lib/edit/transition.ts'
import { transitionDuration } from '../../../lib/mash/settle.ts'
import { clipFrames, toFrame, toSeconds } from '../../../lib/mash/time.ts'
import type { SettledMash } from '../../../lib/mash/types.ts'
import { transitionFrames } from '../../../lib/scene/scene.ts'
import { gainOf, levelOf } from '../envelope.ts'
import { timecode } from '../../player/timecode.ts'
import type { Tracks } from '../tracks.ts'
import { tipAt } from './clips.ts'
import { editingDrag, snapped, type Drag, type Progress } from './drag.ts'

function decibels(gain: number): string {
  return `${gain ? (20 * Math.log10(gain)).toFixed(1) : '−∞'} dB`
}

export function transitionDrag(tracks: Tracks, { clip, track, index }: FoundClip, direction: 1 | -1): Drag {
  const { store } = tracks.editor
  const { fps } = store.mash
  const length = transitionFrames(clip, track.clips[index - 1], fps)
  return editingDrag(tracks, 'setTransition', (progress) => {
    const duration = toSeconds(Math.max(1, Math.round(length + direction * progress.frames)), fps)
    const result = (): number => toFrame(transitionDuration(findClip(store.mash, clip.id)?.clip ?? clip), fps)
    return {
      operation: (mash) => setTransition(mash, clip.id, { duration }),
      show: () => ({ tip: tipAt(tracks, progress, timecode(result(), fps)) }),
    }
  })
}

export function fadeDrag(tracks: Tracks, { clip }: FoundClip, fade: 'fadeIn' | 'fadeOut'): Drag {
  const { fps } = tracks.editor.store.mash
  const { start, end } = clipFrames(clip, fps)
  const before = toFrame(clip.content?.[fade] ?? 0, fps)
  const other = toFrame(clip.content?.[fade === 'fadeIn' ? 'fadeOut' : 'fadeIn'] ?? 0, fps)
  return editingDrag(tracks, 'fadeSound', (progress) => {
    const wanted = before + (fade === 'fadeIn' ? 1 : -1) * progress.frames
    const frames = clamp(Math.round(wanted), 0, end - start - other)
    return {
      operation: (mash) =>
        changeClip(mash, clip.id, { content: { [fade]: toSeconds(frames, fps) || undefined } }),
      show: () => ({ tip: tipAt(tracks, progress, timecode(frames, fps)) }),
    }
  })
}

/** A drag of twice the preview's height runs through all levels, for a finer touch than the line's own. */
function draggedGain(tracks: Tracks, gain: number, { down }: Progress): number {
  return Math.abs(down) < 2 ? gain : gainOf(levelOf(gain) - down / (2 * tracks.sizes.preview))
}

export function gainDrag(tracks: Tracks, found: FoundClip): Drag {
  const before = valueAt(found, 'gain', 0, tracks.editor.store.mash.fps)
  const drag = editingDrag(tracks, 'changeGain', (progress) => {
    const gain = draggedGain(tracks, before, progress)
    return {
      operation: (mash) => setValues(mash, found.clip.id, { gain }, 0),
      show: () => ({ tip: tipAt(tracks, progress, decibels(gain)) }),
    }
  })
  return { ...drag, scrolls: undefined }
}

/** The fields whose keyframes a handle stands for. Gain has handles of its own wherever its line is drawn. */
export function fieldsOf(handle: HTMLElement): readonly AnimatedField[] {
  if (handle.dataset.grip === 'gainKeyframe') return ['gain']
  const hasLine = handle.closest('.clip')?.querySelector('.sound')
  return animatedFields.filter((field) => field !== 'gain' || !hasLine)
}

/** A keyframe stays within its clip and between its neighbours. One on the gain line also goes up and down. */
export function keyframeDrag(tracks: Tracks, found: FoundClip, handle: HTMLElement): Drag {
  const { store, playback } = tracks.editor
  const { fps } = store.mash
  const { clip } = found
  const from = Number(handle.dataset.frame)
  const fields = fieldsOf(handle)
  const { start, end } = clipFrames(clip, fps)
  const moved = fields.filter((field) => keyframeFrames(clip, fps, [field]).includes(from))
  const others = keyframeFrames(clip, fps, moved)
  const earliest = Math.max(start, (others.findLast((frame) => frame < from) ?? -1) + 1)
  const latest = Math.min(end, (others.find((frame) => frame > from) ?? Infinity) - 1)
  const onLine = handle.dataset.grip === 'gainKeyframe'
  const drag = editingDrag(tracks, 'moveKeyframe', (progress) => {
    const { shift, guide } = snapped(tracks, [from], progress.frames, progress.event)
    const to = clamp(from + shift, earliest, latest)
    const gain = draggedGain(tracks, valueAt(found, 'gain', from, fps), progress)
    const operation = (mash: SettledMash): SettledMash => {
      const result = moved.reduce((partial, field) => moveKeyframe(partial, clip.id, field, from, to), mash)
      return onLine ? setValues(result, clip.id, { gain }, to) : result
    }
    const text = onLine ? `${timecode(to, fps)}  ${decibels(gain)}` : timecode(to, fps)
    return {
      operation,
      show: () => ({ guide: guide === to ? guide : undefined, tip: tipAt(tracks, progress, text) }),
    }
  })
  return { ...drag, click: () => void playback.seek(from) }
}
