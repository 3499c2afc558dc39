import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { input, output, type InputNode } from '../../../ffmpeg/index.ts'
import { toSeconds, type FrameRange } from '../../../lib/mash/time.ts'
import { yuvToRgb } from '../graph/effects.ts'
import { rateText, renumber } from '../graph/stage.ts'
import type { Part } from '../parts.ts'
import { runCommand } from '../run.ts'
import { bt709Options, timescaleOf, timingOptions } from './encode.ts'
import type { Finishing } from './output.ts'
import type { OutputSettings } from './settings.ts'

/** A part, and the frames of the mash that it has. */
export type PlacedPart = FrameRange & { part: Part }

/** The most frames by which x264 decodes ahead of showing. Copied packets are held to it too. */
export const reorderDepth = 2

/** Lists the segments for FFmpeg's concat demuxer, and gives a way to open them as one file. */
async function concatenated(
  segments: readonly PlacedPart[],
  fps: number,
  { folder, name }: Finishing,
): Promise<() => InputNode> {
  const micros = (frame: number): number => Math.round(toSeconds(frame, fps) * 1e6)
  const entries = segments.map(
    ({ part, start, end }) => `file ${part.key}\nduration ${micros(end) - micros(start)}us\n`,
  )
  const list = join(folder, `${name}.ffconcat`)
  await writeFile(list, `ffconcat version 1.0\n${entries.join('')}`)
  // Copied packets have their source's parameter sets, so then every key frame must carry its own.
  const auto_convert = Number(segments.some(({ part }) => part.copied))
  return () => input(list, { f: 'concat', auto_convert })
}

/** Joins segments and sound without encoding either. */
export async function joinVideo(
  segments: readonly PlacedPart[],
  sound: Part,
  settings: OutputSettings,
  finishing: Finishing,
): Promise<void> {
  const { format, mash, frames } = settings
  const open = await concatenated(segments, mash.fps, finishing)
  const tick = Math.round(toSeconds(timescaleOf(mash.fps), mash.fps))
  // A segment of one or two frames decodes with no lead, so decoding times are laid out anew over the whole.
  const retimed = `setts=pts=round(PTS/${tick})*${tick}:dts=(N-${reorderDepth})*${tick}:duration=${tick}`
  const container =
    format === 'webm'
      ? {}
      : { 'bsf:v': retimed, ...timingOptions(mash.fps), movflags: '+faststart+write_colr' }
  const streams = [open().video, input(join(finishing.folder, sound.key)).audio]
  const options = {
    c: 'copy',
    ...bt709Options,
    'r:v': rateText(mash.fps),
    ...container,
    f: format,
    map_metadata: -1,
  }
  await runCommand(output(streams, join(finishing.folder, finishing.name), options), finishing, {
    frames: frames.end - frames.start,
  })
}

/** Two passes: one chooses a palette from all frames and one applies it, so no frames wait in memory. */
export async function joinGif(
  segments: readonly PlacedPart[],
  { mash, frames }: OutputSettings,
  finishing: Finishing,
): Promise<void> {
  const { folder, name, signal, advance } = finishing
  const open = await concatenated(segments, mash.fps, finishing)
  const length = { frames: frames.end - frames.start }
  const pictures = (): ReturnType<typeof yuvToRgb> => yuvToRgb(renumber(open().video, mash.fps), 'bgra')
  const palette = join(folder, `${name}.palette`)
  const chosen = pictures().filter('palettegen', { stats_mode: 'full' })
  await runCommand(
    output(chosen, palette, { f: 'rawvideo', pix_fmt: 'bgra' }),
    { signal, advance: () => undefined },
    length,
  )
  const colors = input(palette, { f: 'rawvideo', pixel_format: 'bgra', video_size: '16x16' }).video
  const mapped = pictures().filter('paletteuse', { dither: 'sierra2_4a', diff_mode: 'rectangle' }, colors)
  await runCommand(
    output(mapped, join(folder, name), { f: 'gif', r: rateText(mash.fps) }),
    { signal, advance },
    length,
  )
}
