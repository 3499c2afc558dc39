import { createHash } from 'node:crypto'
import { setImmediate as breathe } from 'node:timers/promises'
import { toSeconds, type FrameRange } from '../../../lib/mash/time.ts'
import type { SourceKey } from '../../../lib/mash/types.ts'
import { layersIn } from '../../../lib/scene/scene.ts'
import type { Scene } from '../../../lib/scene/types.ts'
import { roundNumbers } from '../parts.ts'
import { DecoderPlan } from './decoders.ts'
import { visibleAt, type Reel } from './reel.ts'
import { isTransition, sectionsOf, shortSeconds, videoFills } from './sections.ts'
import { changeWeight, layersLoad, processWeight, repeatWeight } from './weights.ts'

/** Frames that one FFmpeg process encodes, from a key frame on. */
export interface Segment extends FrameRange {
  sections: FrameRange[]
  /** A hash of what it shows, in its own time and by its files' content. */
  digest: string
  /** How long it takes to make, in encoded frames of 1080p. */
  weight: number
}

/** The most memory for a segment of several sections, in decoders of 1080p. */
const mostLoad = 7
const mostSections = 24
const longestMergeSeconds = 3
const longestTransitionSeconds = 6

/** Looks at each frame of a section once, for its digest and the cost of drawing and encoding it. */
async function survey(reel: Reel, { start, end }: FrameRange): Promise<{ digest: string; weight: number }> {
  const hash = createHash('sha256')
  const byContent = (key: string, value: unknown): unknown => {
    if (key === 'clipId' || key === 'font') return undefined
    return key === 'source' ? reel.assets.file(value as SourceKey).fingerprint : roundNumbers(key, value)
  }
  for (const { mask } of layersIn(visibleAt(reel, start).items))
    if (mask.kind === 'text') hash.update(await reel.assets.loadText(mask.text))
  let weight = 0
  let before: { scene: Scene; text: string } | undefined
  for (let frame = start; frame < end; frame++) {
    const scene = visibleAt(reel, frame)
    const text = JSON.stringify(scene, byContent)
    hash.update(text)
    weight += text === before?.text ? repeatWeight(scene) : changeWeight(scene, before?.scene ?? scene, reel)
    before = { scene, text }
  }
  return { digest: hash.digest('hex'), weight }
}

/**
 * Whether a segment ends after a section depends on that section alone, as far as the limits allow. So an edit
 * regroups its neighbours at most, and the segments further on keep their keys.
 */
function endsSegment(seconds: number, digest: string): boolean {
  return seconds >= shortSeconds || parseInt(digest.slice(0, 4), 16) / 0xffff < seconds / longestMergeSeconds
}

/** Groups the sections of neighbouring stretches into segments: short ones share a process and a key frame. */
export async function segmentsOf(reel: Reel, stretches: readonly FrameRange[]): Promise<Segment[]> {
  const { fps } = reel.mash
  const segments: Segment[] = []
  let open: { segment: Segment; plan: DecoderPlan; layers: number; drawing: number } | undefined
  for (const [at, stretch] of stretches.entries()) {
    for (const section of await sectionsOf(reel, stretch, stretches[at + 1]?.start === stretch.end)) {
      const { start, end, isLeadIn } = section
      if (isLeadIn) open = undefined
      const scene = visibleAt(reel, start)
      const { digest, weight } = await survey(reel, section)
      const [fills, layers] = [videoFills(scene), layersLoad(scene, reel)]
      await open?.plan.add(end - start, fills)
      if (!open || open.plan.load + open.layers + layers > mostLoad) {
        const segment = { start, end, sections: [], digest: '', weight: 0 }
        open = { segment, plan: new DecoderPlan(reel), layers: 0, drawing: 0 }
        await open.plan.add(end - start, fills)
        segments.push(segment)
      }
      const { segment, plan } = open
      open.layers += layers
      open.drawing += weight
      segment.end = end
      segment.sections.push(section)
      segment.weight = open.drawing + processWeight(plan)
      segment.digest = createHash('sha256')
        .update(segment.digest + digest)
        .digest('hex')
      // Ending here would make the next segment decode the same frames again.
      const runsOn = isLeadIn || scene.items.some(isTransition)
      const isFull =
        segment.sections.length >= mostSections ||
        toSeconds(end - segment.start, fps) >= (runsOn ? longestTransitionSeconds : longestMergeSeconds)
      if (isFull || (!runsOn && endsSegment(toSeconds(end - start, fps), digest))) open = undefined
      await breathe()
    }
  }
  return segments
}
