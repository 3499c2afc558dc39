import { moveKeyframe } from '../../../lib/edit/keyframes.ts'
import { moveClips } from '../../../lib/edit/move.ts'
import { rollCut, slipClip, trimClip, type Edge } from '../../../lib/edit/trim.ts'
import { toFrame } from '../../../lib/mash/time.ts'
import type { SettledMash } from '../../../lib/mash/types.ts'
import { keyframeFrames } from '../../../lib/edit/fields.ts'
import type { Editor } from '../../state/editor.ts'
import { viewOf } from '../../timeline/view.ts'
import { activeClip, editSelection, factsIn, type Command } from './shared.ts'

// A run of presses that make the same kind of change is one undo step.

/** On a dense track there is nowhere to nudge to, so the clip changes places with its neighbour. */
function nudge(direction: 1 | -1, far = false): Command {
  return (editor) => {
    const { mash, selection, selected } = editor.store
    const outermost = direction > 0 ? selected.at(-1) : selected[0]
    const dense = selected.every(({ track }) => track.dense)
    const neighbour = dense ? outermost?.track.clips[outermost.index + direction] : undefined
    const seconds = neighbour ? neighbour.duration / 2 : far ? 1 : 0
    const frames = direction * Math.max(1, toFrame(seconds, mash.fps) + (neighbour ? 1 : 0))
    editSelection(editor, 'moveClips', (given) => moveClips(given, selection, { frames }), 'nudge')
    viewOf(editor).request('revealSelection')
  }
}

/** Goes to the next track that will take the clips. */
function changeTrack(direction: 1 | -1): Command {
  return (editor) => {
    editSelection(editor, 'moveClips', (mash) => {
      let moved = mash
      for (let count = 1; moved === mash && count <= mash.tracks.length; count++)
        moved = moveClips(mash, editor.store.selection, { tracks: count * direction })
      return moved
    })
    viewOf(editor).request('revealSelection')
  }
}

function each(name: string, adjust: (mash: SettledMash, id: string, editor: Editor) => SettledMash): Command {
  return (editor) => {
    const ids = editor.store.selected.map(({ clip }) => clip.id)
    editSelection(editor, name, (mash) => ids.reduce((result, id) => adjust(result, id, editor), mash), name)
  }
}

function trim(edge: Edge, frames: number): Command {
  return each('trimClip', (mash, id, editor) => {
    const { tool } = viewOf(editor)
    if (tool === 'roll') return rollCut(mash, id, edge, frames, factsIn(editor))
    return trimClip(mash, id, edge, frames, { ripple: tool === 'ripple', factsOf: factsIn(editor) })
  })
}

const roll = (frames: number): Command =>
  each('rollCut', (mash, id, editor) => rollCut(mash, id, 'end', frames, factsIn(editor)))

const slip = (frames: number): Command =>
  each('slipClip', (mash, id, editor) => slipClip(mash, id, frames, factsIn(editor)))

/** The playhead goes along, and the keyframes stop short of others rather than replace them. */
function shiftKeyframes(frames: number): Command {
  return (editor) => {
    const { frame } = editor.playback
    const clip = activeClip(editor)?.clip
    const move = (mash: SettledMash): SettledMash =>
      !clip || frame + frames < 0 || keyframeFrames(clip, mash.fps).includes(frame + frames)
        ? mash
        : moveKeyframe(mash, clip.id, undefined, frame, frame + frames)
    return editSelection(editor, 'moveKeyframe', move, 'keyframe') && editor.playback.seek(frame + frames)
  }
}

export const adjustingCommands = {
  nudgeEarlier: nudge(-1),
  nudgeLater: nudge(1),
  jumpEarlier: nudge(-1, true),
  jumpLater: nudge(1, true),
  moveClipsUp: changeTrack(1),
  moveClipsDown: changeTrack(-1),
  startEarlier: trim('start', -1),
  startLater: trim('start', 1),
  endEarlier: trim('end', -1),
  endLater: trim('end', 1),
  rollEarlier: roll(-1),
  rollLater: roll(1),
  slipEarlier: slip(-1),
  slipLater: slip(1),
  keyframeEarlier: shiftKeyframes(-1),
  keyframeLater: shiftKeyframes(1),
} satisfies Record<string, Command>
