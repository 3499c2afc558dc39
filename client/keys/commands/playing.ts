import { keyframeFrames } from '../../../lib/edit/fields.ts'
import { changeMash, setRangePoint } from '../../../lib/edit/mash.ts'
import { frameCount } from '../../../lib/mash/settle.ts'
import { clipFrames, toFrame } from '../../../lib/mash/time.ts'
import type { Editor } from '../../state/editor.ts'
import { edgesNear } from '../../timeline/snap.ts'
import { timecode } from '../../player/timecode.ts'
import type { Command } from './shared.ts'

const fastestShuttle = 8

function goTo(editor: Editor, frame: number | undefined): Promise<void> | undefined {
  if (frame === undefined) return undefined
  const { playback, store } = editor
  playback.pause()
  const seeking = playback.seek(frame)
  editor.announce(timecode(playback.frame, store.mash.fps))
  return seeking
}

function shuttle(direction: 1 | -1): Command {
  return ({ playback }) => {
    const speed = playback.playing ? playback.rate * direction : 0
    return playback.play(direction * (speed > 0 ? Math.min(fastestShuttle, speed * 2) : 1))
  }
}

function step(frames: (fps: number) => number): Command {
  return (editor) => goTo(editor, editor.playback.frame + frames(editor.store.mash.fps))
}

function jump(direction: 1 | -1, stops: (editor: Editor) => number[]): Command {
  return (editor) => {
    const ahead = stops(editor).filter((frame) => (frame - editor.playback.frame) * direction > 0)
    return goTo(editor, ahead.sort((a, b) => (a - b) * direction)[0])
  }
}

const cuts = ({ store, playback }: Editor): number[] => edgesNear(store.mash, playback.frame)

function keyframes({ store: { selected, mash } }: Editor): number[] {
  return selected.flatMap(({ clip }) => {
    const { start, end } = clipFrames(clip, mash.fps)
    return keyframeFrames(clip, mash.fps).filter((frame) => frame >= start && frame <= end)
  })
}

export const playingCommands = {
  togglePlay: ({ playback }) => (playback.playing ? playback.pause() : playback.play()),
  shuttleBack: shuttle(-1),
  shuttleStop: ({ playback }) => playback.pause(),
  shuttleForward: shuttle(1),
  previousFrame: step(() => -1),
  nextFrame: step(() => 1),
  secondBack: step((fps) => -toFrame(1, fps) || -1),
  secondForward: step((fps) => toFrame(1, fps) || 1),
  previousCut: jump(-1, cuts),
  nextCut: jump(1, cuts),
  toPreviousKeyframe: jump(-1, keyframes),
  toNextKeyframe: jump(1, keyframes),
  goToStart: (editor) => goTo(editor, 0),
  goToEnd: (editor) => goTo(editor, frameCount(editor.store.mash)),
  // The frame that shows is inside the range at both ends.
  markIn: ({ store, playback }) =>
    store.edit('markIn', (mash) =>
      setRangePoint(mash, 'from', Math.min(playback.frame, frameCount(mash) - 1)),
    ),
  markOut: ({ store, playback }) =>
    store.edit('markOut', (mash) =>
      setRangePoint(mash, 'to', Math.min(playback.frame + 1, frameCount(mash))),
    ),
  clearRange: ({ store }) => store.edit('clearRange', (mash) => changeMash(mash, { range: undefined })),
} satisfies Record<string, Command>
