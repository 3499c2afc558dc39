import { graph, output, type OutputNode } from '../../../ffmpeg/index.ts'
import { rateOf } from '../../../lib/mash/time.ts'
import { filterGraphs } from '../graph/filter-graph.ts'
import { rateText, samplings } from '../graph/stage.ts'
import { partKey, type Part } from '../parts.ts'
import { runCommand, type Step } from '../run.ts'
import type { Reel } from '../segments/reel.ts'
import type { Segment } from '../segments/segments.ts'
import type { OutputSettings } from './settings.ts'

export const bt709Options = {
  colorspace: 'bt709',
  color_primaries: 'bt709',
  color_trc: 'bt709',
  color_range: 'tv',
}

/** An encoder's output depends on its thread count, so that is the same on every machine. */
const encoderThreads = 3

/** Ticks in a second of an MP4 track: a whole number to a frame, and fine enough for players. */
export function timescaleOf(fps: number): number {
  const { numerator } = rateOf(fps)
  return numerator * Math.ceil(10_000 / numerator)
}

/** The stream's time base is named too, since versions of FFmpeg disagree on which one bitstream filters see. */
export function timingOptions(fps: number): Record<string, string | number> {
  return { 'time_base:v': `1/${timescaleOf(fps)}`, video_track_timescale: timescaleOf(fps) }
}

function codecOptions({
  format,
  preset = 'veryfast',
  crf = 23,
}: OutputSettings): Record<string, string | number> {
  if (format === 'webm') {
    const speed = ['ultrafast', 'superfast', 'veryfast'].includes(preset)
      ? { deadline: 'realtime', 'cpu-used': 6 }
      : { deadline: 'good', 'cpu-used': preset.startsWith('fast') ? 4 : 2 }
    // VP9 needs a higher number than x264 for a like picture.
    return { 'c:v': 'libvpx-vp9', crf: Math.round((crf * 63) / 51), 'b:v': 0, 'row-mt': 1, ...speed }
  }
  // A GIF's segments are lossless, since its palette can be chosen only once all of them are there.
  if (format === 'gif') return { 'c:v': 'libx264', preset: 'ultrafast', qp: 0 }
  return { 'c:v': 'libx264', preset, crf, 'x264-params': 'stitchable=1' }
}

/** Runs an output's filters and encoder, and makes sure that exactly `frames` frames came out. */
export async function encodeFrames(node: OutputNode, frames: number, step: Step): Promise<void> {
  const written = await runCommand(graph({ outputs: [node], options: { filter_complex_threads: 2 } }), step, {
    frames,
  })
  if (written !== frames)
    throw new Error(`FFmpeg made ${written} frames of a segment's ${frames}. A source file may be damaged.`)
}

export async function segmentPart(
  reel: Reel,
  { sections, start, end, digest, weight }: Segment,
  settings: OutputSettings,
): Promise<Part> {
  const { fps } = reel.mash
  const sampling = settings.format === 'gif' ? samplings.whole : samplings.half
  const options = {
    ...codecOptions(settings),
    ...bt709Options,
    pix_fmt: sampling.opaque,
    threads: encoderThreads,
    r: rateText(fps),
    f: 'mp4',
    video_track_timescale: timescaleOf(fps),
    map_metadata: -1,
    map_chapters: -1,
  }
  return {
    key: await partKey('segment', [options, digest]),
    kind: 'segment',
    weight,
    async render(file, step) {
      await encodeFrames(
        output(await filterGraphs(reel, sections, sampling), file, options),
        end - start,
        step,
      )
    },
  }
}
