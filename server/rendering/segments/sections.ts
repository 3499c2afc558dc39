import { setImmediate as breathe } from 'node:timers/promises'
import { toFrame, toSeconds, type FrameRange } from '../../../lib/mash/time.ts'
import { layersIn } from '../../../lib/scene/scene.ts'
import type { Layer, Scene, SceneItem, SourceFill } from '../../../lib/scene/types.ts'
import { frameSlack } from '../frame-index.ts'
import { visibleAt, type Reel } from './reel.ts'

/** Longer sections waste less on starting FFmpeg and on key frames; shorter ones redo less after an edit. */
const sectionSeconds = 4
/** The longest section, as a number of the usual ones for its stretch. */
const longestSections = 16
export const shortSeconds = 1
const framesBetweenBreaths = 2000

export function videoFills({ items }: Scene): (SourceFill & { time: number })[] {
  return layersIn(items)
    .map(({ fill }) => fill)
    .filter(
      (fill): fill is SourceFill & { time: number } => fill.kind === 'source' && fill.time !== undefined,
    )
}

/** All that must stay the same for one filter graph to draw a layer. */
function layerOutline({ clipId, fill, mask, window }: Layer, { assets }: Reel): string {
  const part = mask.kind === 'text' ? mask.part : ''
  if (fill.kind !== 'source') return `${clipId} ${part} ${!window}`
  // A picture is scaled once for a section. Shrinking it to less than half after that would alias.
  const shrinkage = (assets.file(fill.source).facts.width * fill.crop.width) / fill.target.width
  return `${clipId} ${part} ${!window} ${fill.speed} ${JSON.stringify(fill.raster)} ${Math.floor(Math.log2(Math.max(1, shrinkage)))}`
}

function outline({ color, items }: Scene, reel: Reel): string {
  const of = (layers: readonly Layer[]): string[] => layers.map((layer) => layerOutline(layer, reel))
  const layers = items.map((item) => (item.kind === 'layer' ? of([item]) : [of(item.from), of(item.to)]))
  return JSON.stringify([color, layers])
}

/** Runs of frames that show the same layers, with no source going back to loop. */
export async function stretchesOf(reel: Reel, range: FrameRange): Promise<FrameRange[]> {
  const stretches: FrameRange[] = []
  let before: { outline: string; times: number[] } | undefined
  for (let frame = range.start; frame < range.end; frame++) {
    const scene = visibleAt(reel, frame)
    const fills = videoFills(scene)
    const now = { outline: outline(scene, reel), times: fills.map(({ time }) => time) }
    const runsOn = fills.every(
      ({ time, speed = 1 }, at) =>
        Math.abs(time - (before?.times[at] ?? NaN) - toSeconds(speed, reel.mash.fps)) < 1e-6,
    )
    if (runsOn && now.outline === before?.outline) stretches.at(-1)!.end++
    else stretches.push({ start: frame, end: frame + 1 })
    before = now
    if (frame % framesBetweenBreaths === 0) await breathe()
  }
  return stretches
}

/**
 * A section that starts between key frames must decode from the one before. So such a cut is made only far from that,
 * or where a clip is likely to be trimmed, and from there on sections double in length, up to a point.
 */
function isWorthRunUp(sectionsSinceKey: number, mayBeTrimmed: boolean): boolean {
  if (sectionsSinceKey < (mayBeTrimmed ? 1 : 4)) return false
  return Number.isInteger(Math.log2(sectionsSinceKey)) || sectionsSinceKey % longestSections === 0
}

/**
 * Seconds into a stretch at which to cut it. They are fixed to its lowest video and not to the timeline, so they
 * stay put when the clip is moved or trimmed, and they fall on key frames where they can, so that seeking is free.
 */
async function cutTimes(reel: Reel, stretch: FrameRange): Promise<number[]> {
  const seconds = toSeconds(stretch.end - stretch.start, reel.mash.fps)
  const lines = Array.from({ length: Math.ceil(seconds / sectionSeconds) + 2 }, (_, line) => line)
  const [anchor, ...others] = videoFills(visibleAt(reel, stretch.start)).filter(({ speed }) => speed)
  if (!anchor) return lines.map((line) => line * sectionSeconds)
  const { source, time, speed = 1 } = anchor
  const index = await reel.assets.frameIndex(source)
  // The other videos' key frames are elsewhere, so each cut costs them a run-up, and there are fewer cuts.
  const spacing = sectionSeconds * speed * (others.length ? 2 : 1)
  const endKeys = others.length ? [] : [time, time + seconds * speed].map((end) => index.keyBefore(end))
  return lines.flatMap((line) => {
    const even = (Math.floor(time / spacing) + line) * spacing
    const [key, keyBefore] = [index.nearestKey(even), index.keyBefore(even)]
    const isOnKey = Math.abs(key - even) <= spacing / 2
    if (!isOnKey && !isWorthRunUp(Math.round((even - keyBefore) / spacing), endKeys.includes(keyBefore)))
      return []
    return ((isOnKey ? key : even) - frameSlack - time) / speed
  })
}

/** The first frame at or after some seconds into a range. */
function frameInto({ start }: FrameRange, seconds: number, fps: number): number {
  return start + Math.ceil(seconds / toSeconds(1, fps) - 1e-6)
}

async function cutUp(reel: Reel, stretch: FrameRange): Promise<FrameRange[]> {
  const { fps } = reel.mash
  const least = Math.max(1, toFrame(shortSeconds, fps))
  if (stretch.end - stretch.start <= toFrame(sectionSeconds + shortSeconds, fps)) return [stretch]
  const sections: FrameRange[] = []
  let { start } = stretch
  for (const seconds of await cutTimes(reel, stretch)) {
    const end = frameInto(stretch, seconds, fps)
    if (end - start < least || stretch.end - end < least) continue
    sections.push({ start, end })
    start = end
  }
  return [...sections, { start, end: stretch.end }]
}

export function isTransition(item: SceneItem): boolean {
  return item.kind === 'dissolve' || !!item.window
}

/** If a section's video goes on into a transition, the frame that shows the key frame from which that is decoded. */
async function leadInStart(reel: Reel, section: FrameRange): Promise<number | undefined> {
  const { fps } = reel.mash
  const anchor = videoFills(visibleAt(reel, section.start)).find(({ speed }) => speed)
  if (!anchor) return undefined
  const next = visibleAt(reel, section.end)
  const passing = videoFills({ ...next, items: next.items.filter(isTransition) })
  const { source, time, speed = 1 } = anchor
  if (!passing.some((fill) => fill.source === source)) return undefined
  const key = (await reel.assets.frameIndex(source)).keyBefore(
    time + toSeconds(section.end - section.start, fps) * speed,
  )
  return frameInto(section, (key - frameSlack - time) / speed, fps)
}

/** Frames that one filter graph draws. A lead-in shares a segment with the transition after it, and so a decoder. */
export interface Section extends FrameRange {
  isLeadIn?: boolean
}

/** Cuts a stretch into sections of a few seconds. `isFollowed` says that the frame after it is rendered too. */
export async function sectionsOf(reel: Reel, stretch: FrameRange, isFollowed: boolean): Promise<Section[]> {
  const sections = await cutUp(reel, stretch)
  const last = sections.at(-1)!
  const mayLeadIn = isFollowed && !visibleAt(reel, last.start).items.some(isTransition)
  const start = mayLeadIn ? await leadInStart(reel, last) : undefined
  if (start === undefined || start < last.start || start >= last.end) return sections
  const before = start > last.start ? [{ start: last.start, end: start }] : []
  return [...sections.slice(0, -1), ...before, { start, end: last.end, isLeadIn: true }]
}
