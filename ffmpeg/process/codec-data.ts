import { readTime } from '../graph/units.ts'

type Tags = Record<string, string>

export interface StreamSummary {
  index: number
  /** `video`, `audio`, `subtitle`, `data` or `attachment`. */
  type: string
  codec: string
  /** The rest of the line, such as `['h264 (High)', 'yuv420p(tv, bt709)', '1920x1080', '30 fps']`. */
  details: string[]
  dispositions: string[]
  sideData: string[]
  metadata: Tags
}

export interface FileSummary {
  index: number
  format: string
  url: string
  /** Seconds. Only inputs have these three. */
  duration?: number
  start?: number
  bitrate?: number
  metadata: Tags
  chapters: { index: number; start: number; end: number; metadata: Tags }[]
  /** Each lists the indexes of its streams. */
  programs: { id: number; name: string; streams: number[]; metadata: Tags }[]
  streams: StreamSummary[]
}

/** What FFmpeg says of its files before it starts on them. */
export interface CodecData {
  inputs: FileSummary[]
  outputs: FileSummary[]
}

const disposition =
  / \((default|dub|original|comment|lyrics|karaoke|forced|(?:hearing|visual) impaired|clean effects|attached pic|timed thumbnails|captions|descriptions|metadata|dependent|still image|non-diegetic)\)/g

function readStream(index: string, type: string, rest: string): StreamSummary {
  const details = rest.replace(disposition, '').split(/, (?![^(]*\))/)
  const dispositions = [...rest.matchAll(disposition)].map((match) => match[1]!)
  const codec = details[0]!.split(' ')[0]!
  return {
    index: Number(index),
    type: type.toLowerCase(),
    codec,
    details,
    dispositions,
    sideData: [],
    metadata: {},
  }
}

/** Builds the summary from the log, a line at a time. */
export class CodecDataReader {
  readonly data: CodecData = { inputs: [], outputs: [] }
  #file?: FileSummary
  #program?: FileSummary['programs'][number]
  /** What the next `Metadata:` or `Side data:` block belongs to. */
  #owner?: { metadata: Tags; sideData?: string[] }
  #block?: { name: string; indent: number; key?: string }

  read(line: string): void {
    const header = /^(In|Out)put #(\d+), (.+?), (?:from|to) '(.*)':$/.exec(line)
    if (header) {
      const [, side, index, format = '', url = ''] = header
      this.#file = {
        index: Number(index),
        format,
        url,
        metadata: {},
        chapters: [],
        programs: [],
        streams: [],
      }
      this.data[side === 'In' ? 'inputs' : 'outputs'].push(this.#file)
      this.#owner = this.#file
      this.#program = this.#block = undefined
    } else if (line.startsWith('Stream mapping:')) this.#file = undefined
    else if (this.#file && line.startsWith(' ')) {
      const indent = line.search(/\S/)
      if (this.#block && indent > this.#block.indent) return this.#readBlock(line.trim(), this.#block)
      const name = /^ +(Metadata|Side data):$/.exec(line)?.[1]
      this.#block = name ? { name, indent } : undefined
      this.#readEntry(line.trim(), this.#file)
    }
  }

  #readBlock(text: string, block: { name: string; key?: string }): void {
    const { metadata, sideData } = this.#owner!
    const [, key, value = ''] = /^(.*?) *:(?: (.*))?$/.exec(text) ?? []
    if (block.name === 'Side data') sideData?.push(text)
    else if (key) metadata[(block.key = key)] = value
    else if (block.key) metadata[block.key] += `\n${value}`
  }

  #readEntry(text: string, file: FileSummary): void {
    let match
    if ((match = /^Duration: ([^,]+)(?:, start: ([^,]+))?(?:, bitrate: (\d+))?/.exec(text))) {
      file.duration = readTime(match[1])
      file.start = readTime(match[2])
      file.bitrate = match[3] ? Number(match[3]) * 1000 : undefined
    } else if ((match = /^Chapter #\d+:(\d+): start (\S+), end (\S+)/.exec(text))) {
      const chapter = {
        index: Number(match[1]),
        start: Number(match[2]),
        end: Number(match[3]),
        metadata: {},
      }
      file.chapters.push((this.#owner = chapter))
    } else if ((match = /^Program (\d+) ?(.*)/.exec(text))) {
      this.#program = { id: Number(match[1]), name: match[2]!, streams: [], metadata: {} }
      file.programs.push((this.#owner = this.#program))
    } else if (text === 'No Program') this.#program = undefined
    else if ((match = /^Stream #\d+:(\d+).*?: (\w+): (.*)/.exec(text))) {
      const stream = readStream(match[1]!, match[2]!, match[3]!)
      this.#owner = stream
      this.#program?.streams.push(stream.index)
      if (!file.streams.some(({ index }) => index === stream.index)) file.streams.push(stream)
    }
  }
}
