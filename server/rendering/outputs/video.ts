import { join } from 'node:path'
import type { FrameRange } from '../../../lib/mash/time.ts'
import { stretchesOf } from '../segments/sections.ts'
import { segmentsOf } from '../segments/segments.ts'
import { copiedParts } from './copy.ts'
import { segmentPart } from './encode.ts'
import { joinGif, joinVideo, type PlacedPart } from './join.ts'
import { describe, pictureWeight, type PlanOutput } from './output.ts'
import { soundPart } from './sound.ts'

/** The parts of `stretches` that lie within a range. */
function within(stretches: readonly FrameRange[], start: number, end: number): FrameRange[] {
  return stretches
    .filter((stretch) => stretch.end > start && stretch.start < end && start < end)
    .map((stretch) => ({ start: Math.max(start, stretch.start), end: Math.min(end, stretch.end) }))
}

export const videoOutput: PlanOutput = async (settings, assets) => {
  const { frames, format } = settings
  const reel = { mash: settings.mash, assets }
  const stretches = await stretchesOf(reel, frames)
  const copies = settings.copy ? await copiedParts(reel, stretches, settings) : []

  const segments: PlacedPart[] = []
  for (const copy of [...copies, undefined]) {
    const gap = within(stretches, segments.at(-1)?.end ?? frames.start, copy?.start ?? frames.end)
    for (const segment of await segmentsOf(reel, gap))
      segments.push({
        start: segment.start,
        end: segment.end,
        part: await segmentPart(reel, segment, settings),
      })
    if (copy) segments.push(copy)
  }
  const sound = format === 'gif' ? undefined : await soundPart(settings, assets)
  return {
    parts: [...(sound ? [sound] : []), ...segments.map(({ part }) => part)],
    weight: pictureWeight(settings, frames.end - frames.start) * (sound ? 0.015 : 4),
    result: describe(settings),
    async finish(finishing) {
      await (sound ? joinVideo(segments, sound, settings, finishing) : joinGif(segments, settings, finishing))
      return [{ made: join(finishing.folder, finishing.name), file: settings.file }]
    },
  }
}
