import { FFmpegError } from './errors.ts'
import { ask } from './program.ts'
import type { Installation } from './version.ts'

/** Each kind with the option that lists it. */
const listings = {
  format: '-formats',
  muxer: '-muxers',
  demuxer: '-demuxers',
  device: '-devices',
  codec: '-codecs',
  encoder: '-encoders',
  decoder: '-decoders',
  bsf: '-bsfs',
  filter: '-filters',
  pixelFormat: '-pix_fmts',
  sampleFormat: '-sample_fmts',
  channel: '-layouts',
  layout: '-layouts',
  color: '-colors',
  protocol: '-protocols',
  hwaccel: '-hwaccels',
}

export type CapabilityKind = keyof typeof listings

export interface Capability {
  readonly name: string
  /** The rest of FFmpeg's line: a title, a colour's value, a layout's channels, a format's bit depths. */
  readonly description: string
  /** Its flags in the words of FFmpeg's legend, such as `Muxing supported` or `Timeline support`. */
  readonly features: readonly string[]
}

export interface OptionInfo {
  readonly name: string
  readonly type: string
  readonly description: string
  readonly default?: string
  readonly min?: string
  readonly max?: string
  /** The names that it accepts, if it has any. */
  readonly constants: string[]
}

export interface CapabilityInfo extends Capability {
  /** Facts by FFmpeg's own headings, such as `Mime type` or `Supported pixel formats`. */
  readonly properties: Readonly<Record<string, string>>
  readonly options: readonly OptionInfo[]
  readonly text: string
}

/** A table under a legend of lines such as ` .E = Muxing supported`. The flags differ between versions. */
function readFlagged(lines: readonly string[]): Capability[] {
  const legend = lines.flatMap((line) => {
    const [, mask, meaning] = /^ *([A-Za-z.]{2,}) = (.*)/.exec(line) ?? []
    return mask ? [{ mask, at: mask.search(/[^.]/), meaning: meaning! }] : []
  })
  const width = legend[0]?.mask.length ?? 0
  return lines.slice(1).flatMap((line) => {
    if (/^ *(\S+ = |-+$|FLAGS )/.test(line)) return []
    const row = line.replace(/^ /, '')
    const [, names, description = ''] = /^ +(\S+) *(.*)/.exec(row.slice(width)) ?? []
    const features = legend.filter(({ mask, at }) => row[at] === mask[at]).map(({ meaning }) => meaning)
    return (
      names
        ?.split(',')
        .map((name) => ({ name, description: description.trim().replace(/ +/g, ' '), features })) ?? []
    )
  })
}

function readPlain(lines: readonly string[]): Capability[] {
  let features: string[] = []
  return lines.slice(1).flatMap((line) => {
    if (/^(In|Out)put:/.test(line)) features = [line.slice(0, -1)]
    const [, name, description = ''] = /^ *(\S+) *(.*?) *$/.exec(line) ?? []
    return name && name !== 'NAME' && !name.endsWith(':') ? [{ name, description, features }] : []
  })
}

/** What the installed FFmpeg has of one kind, by name. It is asked once. */
export async function capabilities(
  kind: CapabilityKind,
  options?: Installation,
): Promise<Map<string, Capability>> {
  if (!Object.hasOwn(listings, kind))
    throw new TypeError(`The kind must be one of ${Object.keys(listings).join(', ')}.`)
  const text = await ask(['-hide_banner', listings[kind]], options)
  const [channels = '', layouts = ''] = text.split(/\r?\n\r?\n/)
  const lines = (kind === 'channel' ? channels : kind === 'layout' ? layouts : text).split(/\r?\n/)
  const found = new Map<string, Capability>()
  for (const entry of lines[1]?.includes(' = ') ? readFlagged(lines) : readPlain(lines)) {
    // A format or protocol may have one line for reading and one for writing.
    const features = [...new Set([...(found.get(entry.name)?.features ?? []), ...entry.features])].sort()
    found.set(entry.name, { ...entry, features })
  }
  return found
}

export async function supports(kind: CapabilityKind, name: string, options?: Installation): Promise<boolean> {
  return (await capabilities(kind, options)).has(name)
}

function readHelp(text: string): Pick<CapabilityInfo, 'properties' | 'options'> {
  const properties: Record<string, string> = {}
  const options: OptionInfo[] = []
  for (const line of text.split(/\r?\n/)) {
    const [, name, type = '', rest = ''] = /^ {2,3}-?(\S+) +\[?<(.+?) *>\]? *\S+ ?(.*)/.exec(line) ?? []
    const [, heading, value = ''] = /^ {4}(\w[^:]*): (.*?)\.? *$/.exec(line) ?? []
    if (name) {
      const [, description = '', min, max, usual] =
        /^(.*?)(?: \(from (\S+) to (\S+)\))?(?: \(default "?(.*?)"?\))?$/.exec(rest)!
      options.push({ name, type, description: description.trim(), default: usual, min, max, constants: [] })
    } else if (heading) properties[heading] = value
    else if (/^ {5}\S/.test(line)) options.at(-1)?.constants.push(line.trim().split(' ')[0]!)
  }
  return { properties, options }
}

/** The properties and options of one muxer, demuxer, encoder, decoder, bitstream filter, filter or protocol. */
export async function info(
  kind: 'muxer' | 'demuxer' | 'encoder' | 'decoder' | 'bsf' | 'filter' | 'protocol',
  name: string,
  options?: Installation,
): Promise<CapabilityInfo> {
  const entry = (await capabilities(kind, options)).get(name)
  if (!entry)
    throw new FFmpegError('unsupported', `This FFmpeg has no ${kind} named ${JSON.stringify(name)}.`)
  const text = await ask(['-hide_banner', '-h', `${kind}=${name}`], options)
  return { ...entry, ...readHelp(text), text }
}
