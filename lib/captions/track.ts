import { addTrack } from '../edit/tracks.ts'
import { checkLimit, defaultLimits } from '../mash/limits.ts'
import { containerOf } from '../mash/sources.ts'
import { clipFrames, toFrame, toSeconds, type FrameRange } from '../mash/time.ts'
import type { Clip, SettledMash, Track } from '../mash/types.ts'
import type { Cue } from './cue.ts'

type FramedCue = FrameRange & { text: string }

/** Clips on a track cannot overlap, so where cues do, one clip shows them all, the earliest on top. */
function stacked(cues: readonly FramedCue[]): FramedCue[] {
  const waiting = cues.toSorted((a, b) => a.start - b.start).reverse()
  const edges = [...new Set(cues.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b)
  let showing: FramedCue[] = []
  return edges.flatMap((start, index) => {
    showing = showing.filter(({ end }) => end > start)
    while (waiting.at(-1)?.start === start) showing.push(waiting.pop() as FramedCue)
    const text = [...new Set(showing.map((cue) => cue.text))].join('\n')
    return showing.length ? [{ start, end: edges[index + 1] as number, text }] : []
  })
}

function captionStyle({ width, height }: SettledMash): Track['captions'] {
  const upright = height > width && { size: 0.03, y: 0.8 }
  return { container: { weight: 500, background: {}, ...upright } }
}

/** Adds a caption track on top, with a clip for each cue. */
export function addCaptions(mash: SettledMash, cues: readonly Cue[], label?: string): SettledMash {
  const { fps } = mash
  const framed = cues.map(({ start, end, text }) => {
    checkLimit(defaultLimits, 'seconds', end, `The end of the caption "${text.slice(0, 40)}"`)
    const first = toFrame(start, fps)
    return { start: first, end: Math.max(first + 1, toFrame(end, fps)), text }
  })
  const clips = stacked(framed).map(({ start, end, text }): Clip => ({
    start: toSeconds(start, fps),
    duration: toSeconds(end - start, fps),
    container: { text },
  }))
  const count = mash.tracks.reduce((sum, track) => sum + track.clips.length, clips.length)
  checkLimit(defaultLimits, 'clips', count, 'The number of clips')
  return addTrack(mash, { ...(label && { label }), captions: captionStyle(mash), clips })
}

/** What the caption tracks that are not hidden show within a range, timed from its start. */
export function captionCues(
  mash: SettledMash,
  { from = 0, to = Infinity }: { from?: number; to?: number } = {},
): Cue[] {
  const { fps } = mash
  const [first, last] = [toFrame(from, fps), toFrame(to, fps)]
  const seconds = (frame: number): number => toSeconds(Math.min(last, Math.max(first, frame)) - first, fps)
  return mash.tracks
    .filter(({ captions, hidden }) => captions && !hidden)
    .flatMap((track) =>
      track.clips.map((clip) => {
        const { start, end } = clipFrames(clip, fps)
        return { start: seconds(start), end: seconds(end), text: containerOf(clip, track).text ?? '' }
      }),
    )
    .filter(({ start, end, text }) => end > start && text.trim())
    .sort((a, b) => a.start - b.start)
}
