import { createHash } from 'node:crypto'
import { setImmediate as breathe } from 'node:timers/promises'
import { toSeconds, type FrameRange } from '../../../lib/mash/time.ts'
import type { SourceKey } from '../../../lib/mash/types.ts'
import { layersIn } from '../../../lib/scene/scene.ts'
import { roundNumbers } from '../parts.ts'
import { visibleAt, type Reel } from './reel.ts'
import { sectionsOf, shortSeconds, videoFills } from './sections.ts'

/** Frames that one FFmpeg process encodes, from a key frame on. */
export interface Segment extends FrameRange {
  sections: FrameRange[]
  /** A hash of what it shows, in its own time and by its files' content. */
  digest: string
}

/** Each open decoder holds tens of megabytes, and any other layer about a quarter of that. */
const mostDecoders = 8
const mostSections = 24
const longestMergeSeconds = 3

async function digestOf(reel: Reel, { start, end }: FrameRange): Promise<string> {
  const hash = createHash('sha256')
  const byContent = (key: string, value: unknown): unknown => {
    if (key === 'clipId' || key === 'font') return undefined
    return key === 'source' ? reel.assets.file(value as SourceKey).fingerprint : roundNumbers(key, value)
  }
  for (const { mask } of layersIn(visibleAt(reel, start).items))
    if (mask.kind === 'text') hash.update(await reel.assets.loadText(mask.text))
  for (let frame = start; frame < end; frame++) hash.update(JSON.stringify(visibleAt(reel, frame), byContent))
  return hash.digest('hex')
}

/**
 * Whether a segment ends after a section depends on that section alone, as far as the limits allow. So an edit
 * regroups its neighbours at most, and the segments further on keep their keys.
 */
function endsSegment(seconds: number, isTransition: boolean, digest: string): boolean {
  if (isTransition) return false
  return seconds >= shortSeconds || parseInt(digest.slice(0, 4), 16) / 0xffff < seconds / longestMergeSeconds
}

/** Groups the sections of neighbouring stretches into segments: short ones share a process and a key frame. */
export async function segmentsOf(reel: Reel, stretches: readonly FrameRange[]): Promise<Segment[]> {
  const { fps } = reel.mash
  const segments: Segment[] = []
  let open: (Segment & { decoders: number }) | undefined
  for (const stretch of stretches) {
    const scene = visibleAt(reel, stretch.start)
    const decoders = videoFills(scene).length * 0.75 + layersIn(scene.items).length * 0.25
    const isTransition = scene.items.some((item) => item.kind === 'dissolve' || item.window)
    for (const section of await sectionsOf(reel, stretch)) {
      const digest = await digestOf(reel, section)
      if (!open || open.decoders + decoders > mostDecoders) {
        open = { start: section.start, end: section.start, sections: [], digest: '', decoders: 0 }
        segments.push(open)
      }
      open.end = section.end
      open.sections.push(section)
      open.digest = createHash('sha256')
        .update(open.digest + digest)
        .digest('hex')
      open.decoders += decoders
      const isFull =
        open.sections.length >= mostSections || toSeconds(open.end - open.start, fps) >= longestMergeSeconds
      if (isFull || endsSegment(toSeconds(section.end - section.start, fps), isTransition, digest))
        open = undefined
      await breathe()
    }
  }
  return segments
}
