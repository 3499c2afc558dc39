import { GraphError } from '../graph/errors.ts'
import { escapePath } from '../graph/escape.ts'
import type { Address } from '../graph/nodes.ts'
import { optionArgs, readOptions, valueText, type Options } from '../graph/options.ts'
import {
  capture,
  captureSync,
  type AsyncProgramOptions,
  type CaptureOptions,
  type ProgramOptions,
} from './program.ts'

type Tags = Readonly<Record<string, string | undefined>>

/** Fields are ffprobe's own, so times and rates are text. Those not listed here are there too. */
export interface ProbeStream {
  readonly index: number
  readonly codec_type?: 'video' | 'audio' | 'subtitle' | 'data' | 'attachment'
  readonly codec_name?: string
  readonly codec_tag_string?: string
  readonly profile?: string
  readonly level?: number
  readonly width?: number
  readonly height?: number
  readonly pix_fmt?: string
  readonly sample_aspect_ratio?: string
  readonly display_aspect_ratio?: string
  readonly field_order?: string
  readonly color_range?: string
  readonly color_space?: string
  readonly color_transfer?: string
  readonly color_primaries?: string
  readonly has_b_frames?: number
  readonly r_frame_rate?: string
  readonly avg_frame_rate?: string
  readonly time_base?: string
  readonly start_time?: string
  readonly duration?: string
  readonly bit_rate?: string
  readonly nb_frames?: string
  readonly nb_read_frames?: string
  readonly sample_rate?: string
  readonly channels?: number
  readonly channel_layout?: string
  readonly disposition?: Readonly<Record<string, number | undefined>>
  readonly side_data_list?: readonly {
    side_data_type?: string
    rotation?: number
    [field: string]: unknown
  }[]
  readonly tags?: Tags
  readonly [field: string]: unknown
}

export interface ProbeFormat {
  readonly format_name?: string
  readonly format_long_name?: string
  readonly start_time?: string
  readonly duration?: string
  readonly size?: string
  readonly bit_rate?: string
  readonly tags?: Tags
  readonly [field: string]: unknown
}

/** A packet, frame, chapter or program. */
export type ProbeEntry = Readonly<Record<string, unknown>>

/** A section that was not asked for is empty. */
export interface ProbeResult {
  readonly format: ProbeFormat
  readonly streams: readonly ProbeStream[]
  readonly programs: readonly ProbeEntry[]
  readonly chapters: readonly ProbeEntry[]
  readonly packets: readonly ProbeEntry[]
  readonly frames: readonly ProbeEntry[]
  readonly [section: string]: unknown
}

export interface ProbeOptions extends ProgramOptions {
  /** ffprobe's own. Without a `show_…` option, it shows the format, streams, programs and chapters. */
  readonly options?: Options
}

const section =
  /^show_(format|streams|programs|chapters|packets|frames|entries|stream_groups|error|pixel_formats|(program_|library_)?versions?)$/
const otherSwitch =
  /^(no)?(show_data|(show_)?private(_data)?|count_(frames|packets)|pretty|unit|prefix|byte_binary_prefix|sexagesimal|bitexact|find_stream_info|hide_banner|analyze_frames)$/
const isSwitch = (name: string): boolean =>
  (section.test(name) && name !== 'show_entries') || otherSwitch.test(name)

function probeArgs(source: string | Address, given?: Options, format = 'json=compact=1'): string[] {
  const options = readOptions(given, isSwitch)
  const barred = options.find(([name]) =>
    /^(of|print_format|output_format|o|i|sections|h|help|version)$/.test(name),
  )
  if (barred)
    throw new GraphError(`ffprobe's -${barred[0]} cannot be set: it would change the form of the answer.`)
  const sections = options.some(([name]) => section.test(name))
    ? []
    : ['-show_format', '-show_streams', '-show_programs', '-show_chapters']
  const address = valueText("The file's name", typeof source === 'string' ? escapePath(source) : source.url)
  return ['-loglevel', 'level+error', '-of', format, ...sections, ...optionArgs(options), '-i', address]
}

function readResult(stdout: Buffer): ProbeResult {
  const empty = { format: {}, streams: [], programs: [], chapters: [], packets: [], frames: [] }
  return { ...empty, ...(JSON.parse(String(stdout)) as object) }
}

export async function ffprobe(
  source: string | Address,
  settings: ProbeOptions & AsyncProgramOptions = {},
): Promise<ProbeResult> {
  return readResult((await capture('ffprobe', probeArgs(source, settings.options), settings)).stdout)
}

/** For listings too long to hold: each entry is a line such as `packet|pts=0|flags=K_`. `onLine` may throw to stop. */
export async function ffprobeLines(
  source: string | Address,
  settings: ProbeOptions & CaptureOptions & { onLine(line: string): void },
): Promise<void> {
  let partial = ''
  await capture('ffprobe', probeArgs(source, settings.options, 'compact'), settings, (text) => {
    const lines = (partial + text).split(/\r?\n/)
    partial = lines.pop()!
    for (const line of lines) if (line) settings.onLine(line)
  })
}

export function ffprobeSync(source: string | Address, settings: ProbeOptions = {}): ProbeResult {
  return readResult(captureSync('ffprobe', probeArgs(source, settings.options), settings).stdout)
}
