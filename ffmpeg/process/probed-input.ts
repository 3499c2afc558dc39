import type { Metadata } from '../graph/metadata.ts'
import { input, type Address, type InputNode } from '../graph/nodes.ts'
import { optionArgs, type Options } from '../graph/options.ts'
import { readRatio, readTime } from '../graph/units.ts'
import { ffprobe, type ProbeFormat, type ProbeStream } from './probe.ts'
import type { AsyncProgramOptions } from './program.ts'

/** The input options that decide how a file is read, and that ffprobe has too. */
const shared =
  /^(f|framerate|video_size|pixel_format|sample_rate|pattern_type|start_number|probesize|analyzeduration|(protocol|format)_whitelist)$/

/** FFmpeg reports no length for most images, and reads them as one frame at 25 a second. */
export function stillDuration(format = ''): number | undefined {
  return format.endsWith('_pipe') ? 1 / 25 : undefined
}

function describe(stream: ProbeStream, format: ProbeFormat, rotates: boolean): Metadata {
  const { codec_type: type, width, height } = stream
  const rotation = stream.side_data_list?.find((data) => data.rotation !== undefined)?.rotation ?? 0
  const turned = rotates && Math.abs(Math.round(rotation)) % 180 === 90
  // FFmpeg counts time from the file's start.
  const start = (readTime(stream.start_time) ?? 0) - (readTime(format.start_time) ?? 0)
  // Matroska keeps only where each stream ends.
  const end =
    readTime(stream.tags?.DURATION) ?? readTime(format.duration) ?? stillDuration(format.format_name)
  return {
    type: type === 'video' || type === 'audio' || type === 'subtitle' ? type : 'unknown',
    codec: stream.codec_name,
    width: turned ? height : width,
    height: turned ? width : height,
    rate: readRatio(stream.avg_frame_rate) ?? readRatio(stream.r_frame_rate),
    start,
    duration: readTime(stream.duration) ?? (end === undefined ? undefined : end - start),
    sampleRate: readRatio(stream.sample_rate),
    channels: stream.channels,
  }
}

/** An input that knows its streams, so that `metadataOf` can trace them. `settings` are for ffprobe. */
export async function probedInput(
  source: string | Address,
  options?: Options,
  settings?: AsyncProgramOptions,
): Promise<InputNode> {
  const given = input(source, options).options
  const reading = optionArgs(given.filter(([name]) => shared.test(name)))
  const { streams, format } = await ffprobe(source, { ...settings, options: reading })
  const rotates = !given.some(([name]) => name === 'noautorotate')
  return input(
    source,
    options,
    streams.map((stream) => describe(stream, format, rotates)),
  )
}
